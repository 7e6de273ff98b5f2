#!/bin/sh
# Installs the system tools that are named and missing, through apt or Homebrew.
set -eu

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# install APT_PACKAGES BREW_FORMULA
install() {
    if command -v apt-get >/dev/null; then
        echo "Installing $1 with apt-get"
        as_root apt-get update -qq &&
            as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $1 >/dev/null
    elif command -v brew >/dev/null; then
        echo "Installing $2 with Homebrew"
        brew install "$2"
    else
        echo "Please install $1: there is neither apt-get nor Homebrew here to do it." >&2
        return 1
    fi
}

have() {
    for program in "$@"; do command -v "$program" >/dev/null || return 1; done
}

for tool in "$@"; do
    case $tool in
        venv) install python3-venv python ;;
        compiler) have c++ perl || install "g++ perl" gcc ;;
        verilator) have verilator || install verilator verilator ;;
        icarus) have iverilog vvp || install iverilog icarus-verilog ;;
        browser) have chromedriver || install "chromium chromium-driver" chromedriver ||
            echo "Going on without Chromium: the report's tests will be skipped." ;;
        abc) have berkeley-abc || have yosys-abc || install berkeley-abc yosys ;;
        ccache) have ccache || install ccache ccache || echo "Going on without ccache, more slowly." ;;
        *) echo "install.sh: unknown tool $tool" >&2; exit 2 ;;
    esac
done
