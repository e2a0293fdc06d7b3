import logging

from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder
from licet.model.packages import Lockfile


def test_the_log_names_a_users_configuration_file_but_not_what_it_holds(bench, caplog):
    bench.write_home({".npmrc": "_authToken=s3cret\n"})
    context = ProjectContext(Folder(str(bench.root)), Lockfile("lock", "test", ()))
    with caplog.at_level(logging.DEBUG, logger="licet"):
        [config] = context.user_configs(str(bench.home / ".npmrc"), str(bench.home / "missing"))
    assert config.text == "_authToken=s3cret\n"
    assert caplog.messages == [f"read {bench.home / '.npmrc'}"]
