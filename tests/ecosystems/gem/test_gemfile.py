import pytest

from licet.ecosystems.gem.gemfile import development_gems
from tests.lockfiles.reading import read, routes


@pytest.mark.parametrize(
    "gemfile",
    [
        'group :test, :development do\n  gem "a"\nend\ngem "b"',
        "group('test', optional: true) do # the end\n  gem('a', '~> 1')\nend",
        'gem "a", "1.0",\n  group: :test\ngem "b"',
        'gem "a", :groups => [:test, "ci"]',
        'gem "a", group: %i[development test]',
        'group :test do\n  if ENV["X"]\n    platforms :mri do\n    end\n  end\n  gem "a" if true\nend\ngem "b"',
        'group :test do\n=begin\nend\n=end\n  gem "a"\nend',
    ],
)
def test_a_gem_in_development_groups(gemfile):
    assert development_gems(gemfile, []) == {"a"}


@pytest.mark.parametrize(
    "gemfile",
    [
        'gem "a" # group: :test',
        'group :test, :production do\n  gem "a"\nend',
        'group :assets do\n  gem "a"\nend',
        'group :test do\n  gem "a", group: :production\nend',
        'group :test do\n  group name do\n    gem "a"\n  end\nend',
        'group :test do\n  gem "a", group: chosen\nend',
        'group :test do\n  gem "a"\nend\ngem "a"',
        'group :test do\n  gem "a"\nend\nif true then gem "a" end',
        'group :test do\n  gem "a"\n',
    ],
)
def test_a_gem_that_may_ship(gemfile):
    assert development_gems(gemfile, []) == set()


def test_a_gemspecs_development_dependencies_and_what_only_they_need_are_dev():
    files = {
        "Gemfile.lock": "GEM\n  specs:\n    a (1)\n      b\n    b (2)\n    c (3)\nDEPENDENCIES\n  a\n  c\n",
        "Gemfile": 'gemspec\ngem "c"\n',
        "shop.gemspec": 's.add_development_dependency "a"\ns.add_development_dependency "c"\n',
    }
    assert routes(read(files)) == {"a@1": "dev direct", "b@2": "dev a@1", "c@3": "runtime direct"}
