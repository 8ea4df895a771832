# This workflow has never been run: it has only passed actionlint.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the libraries that Qt needs
        if: runner.os == 'Linux'
        run: sudo python3 -B -c "import run; run.install_qt_libraries()"
      - run: python run.py test

  installer:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: sudo python3 -B -c "import run; run.install_qt_libraries()"
      - run: sudo apt-get update && sudo apt-get install -y nsis gcc-mingw-w64-x86-64-win32
      - run: python run.py installer
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: build/Wavebench-*-setup.exe

  installed:
    needs: installer
    runs-on: windows-latest
    timeout-minutes: 15
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: installer
      - name: Install, make a certificate, and verify it
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          Start-Process -Wait (Get-Item Wavebench-*-setup.exe).FullName /S
          $wavebench = "$env:LOCALAPPDATA\Programs\Wavebench\program\wavebench.exe"
          & $wavebench demo mount-efficiency --pdf certificate.pdf
          & $wavebench verify certificate.pdf
