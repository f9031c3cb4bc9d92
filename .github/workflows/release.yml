name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  build:
    strategy:
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: The tag names this version
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: scripts/release
      - name: Run both on glibc 2.28
        run: |
          docker run --rm --volume "$PWD/dist:/dist:ro" --workdir /tmp almalinux:8 bash -euxc '
            dnf install --assumeyes --quiet python39 tar gzip
            tar -xzf /dist/*.tar.gz --strip-components 1
            bin/orbitgen run lc 11 --quiet
            bin/orbitgen compare results/lc.json
            # Wheels with this tag need pip 20.3.
            python3.9 -m pip install --upgrade pip
            python3.9 -m pip install /dist/*.whl
            python3.9 -c "import orbitgen as o; assert len(list(o.generate(\"lc\", 9))) == o.count(\"lc\", 9).total"
          '
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist
  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum -- *.tar.gz *.whl > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --title "orbitgen ${GITHUB_REF_NAME#v}" -- *
