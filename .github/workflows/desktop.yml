# Runs the desktop app, and builds its installers, on each system. This workflow has not been run yet.
name: Desktop

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            program: linux-unpacked/helmwave
            resources: linux-unpacked/resources
          - os: macos-15
            program: mac-arm64/Helmwave.app/Contents/MacOS/Helmwave
            resources: mac-arm64/Helmwave.app/Contents/Resources
          - os: windows-2025
            program: win-unpacked/Helmwave.exe
            resources: win-unpacked/resources
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci --ignore-scripts
      - run: npx install-electron

      - name: Give Electron a sandbox and a display
        if: runner.os == 'Linux'
        run: |
          sudo chown root:root node_modules/electron/dist/chrome-sandbox
          sudo chmod 4755 node_modules/electron/dist/chrome-sandbox
          Xvfb :99 -screen 0 1920x1080x24 >/dev/null 2>&1 &
          echo DISPLAY=:99 >>"$GITHUB_ENV"

      - name: Drive the desktop app
        run: npm test -- test/app/desktop
        env:
          HELMWAVE_NEEDS_ELECTRON: "1"

      - name: Build the installers
        run: npm run package

      - name: Solve with the packaged program
        run: |
          "release/${{ matrix.program }}" test/support/app/packaged.js "release/${{ matrix.resources }}/app"
        env:
          ELECTRON_RUN_AS_NODE: "1"

      - uses: actions/upload-artifact@v5
        with:
          name: helmwave-${{ matrix.os }}
          if-no-files-found: error
          path: |
            release/*.deb
            release/*.tar.gz
            release/*.dmg
            release/*.exe
            release/*.zip
