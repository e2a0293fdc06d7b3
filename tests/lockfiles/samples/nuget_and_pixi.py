"""NuGet's lockfile and pixi's."""

NUGET = {
    "Shop.csproj": """
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <PackageLicenseExpression>MIT</PackageLicenseExpression>
          </PropertyGroup>
          <ItemGroup>
            <PackageReference Include="Zq.Core" Version="1.0.0" PrivateAssets="all" />
            <PackageReference Include="zq.gen" Version="1.0.0">
              <PrivateAssets>all</PrivateAssets>
              <IncludeAssets>runtime; build; analyzers</IncludeAssets>
            </PackageReference>
          </ItemGroup>
        </Project>
    """,
    "packages.lock.json": {
        "version": 2,
        "dependencies": {
            "net8.0": {
                "Zq.Core": {"type": "Direct", "resolved": "1.0.0", "dependencies": {"zq.util": "1.0.0"}},
                "Zq.Gen": {"type": "Direct", "resolved": "1.0.0", "contentHash": "c=="},
                "Zq.Util": {"type": "CentralTransitive", "resolved": "2.0.0"},
                "Zq.Draw": {"type": "Transitive", "resolved": "1.0.0"},
                "shop.data": {"type": "Project", "dependencies": {"Zq.Draw": "[1.0.0, )"}},
            },
            "net8.0/win-x64": {
                "Zq.Util": {"type": "Transitive", "resolved": "2.0.0", "dependencies": {"Zq.Win": "1.0.0"}},
                "Zq.Win": {"type": "Transitive", "resolved": "1.0.0"},
            },
        },
    },
}

_CHANNEL = "https://conda.example.test/zq"

PIXI = {
    "pixi.toml": """
        [workspace]
        name = "shop"
        license = "MIT"

        [dependencies]
        core = "*"

        [pypi-dependencies]
        Zq_Draw = "*"

        [feature.test.dependencies]
        tool = "*"
    """,
    "pixi.lock": f"""
        version: 6
        environments:
          default:
            indexes:
            - https://index.example.test/simple
            packages:
              linux-64:
              - conda: {_CHANNEL}/linux-64/core-1.0-h0_0.conda
              - conda: {_CHANNEL}/noarch/util-1.0-py_0.tar.bz2
              - pypi: https://files.example.test/zq_draw-1.0-py3-none-any.whl
              - pypi: git+https://git.example.test/fork.git?branch=main#0a1b2c3
              - pypi: ./
              win-64:
              - conda: {_CHANNEL}/win-64/core-1.0-h1_0.conda
              - conda: {_CHANNEL}/win-64/runtime-1.0-h1_0.conda
          test:
            packages:
              linux-64:
              - conda: {_CHANNEL}/linux-64/core-1.0-h0_0.conda
              - conda: {_CHANNEL}/noarch/util-2.0-py_0.tar.bz2
              - conda: {_CHANNEL}/noarch/tool-1.0-py_0.conda
        packages:
        - conda: {_CHANNEL}/linux-64/core-1.0-h0_0.conda
          sha256: a0
          depends:
          - __glibc >=2.17
          - util >=1
          license: MIT
        - conda: {_CHANNEL}/win-64/core-1.0-h1_0.conda
          sha256: a1
          depends:
          - runtime
          license: MIT
        - conda: {_CHANNEL}/win-64/runtime-1.0-h1_0.conda
          license: LicenseRef-Zq
        - conda: {_CHANNEL}/noarch/util-1.0-py_0.tar.bz2
          license: ISC
        - conda: {_CHANNEL}/noarch/util-2.0-py_0.tar.bz2
        - conda: {_CHANNEL}/noarch/tool-1.0-py_0.conda
          license: GPL-3.0-only
        - pypi: https://files.example.test/zq_draw-1.0-py3-none-any.whl
          name: Zq_Draw
          version: '1.0'
          requires_dist:
          - util ; extra == 'fast'
        - pypi: git+https://git.example.test/fork.git?branch=main#0a1b2c3
          name: fork
          version: 3.0.0
        - pypi: ./
          name: shop
          requires_dist:
          - fork
    """,
}
