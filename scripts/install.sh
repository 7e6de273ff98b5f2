#!/bin/sh
# Installs the system tools that are named and missing, through apt or Homebrew.
set -eu

OLDEST_VERILATOR=5.036  # as in verif/replay/tools.py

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

# Only for a machine with none that will do. Most releases of Debian and Ubuntu have too old a one.
install_verilator() {
    offered=$(LC_ALL=C apt-cache policy verilator 2>/dev/null | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
    if [ -n "$offered" ] && dpkg --compare-versions "$offered" ge $OLDEST_VERILATOR; then
        install verilator verilator
    elif have brew; then
        echo "Installing verilator with Homebrew"
        brew install verilator
    else
        echo "Please install Verilator $OLDEST_VERILATOR or later${offered:+ (apt-get has only $offered)}," \
            "and put it on PATH: conda install -c conda-forge 'verilator>=$OLDEST_VERILATOR'" >&2
        return 1
    fi
}

for tool in "$@"; do
    case $tool in
        venv) install python3-venv python ;;
        compiler) have c++ perl || install "g++ perl" gcc ;;
        verilator) install_verilator ;;
        icarus) have iverilog vvp || install iverilog icarus-verilog ;;
        browser) have chromedriver || install "chromium chromium-driver" chromedriver ||
            echo "Going on without Chromium: the report's tests will be skipped." ;;
        abc) have berkeley-abc || have yosys-abc || install berkeley-abc yosys ;;
        ccache) have ccache || install ccache ccache || echo "Going on without ccache, more slowly." ;;
        *) echo "install.sh: unknown tool $tool" >&2; exit 2 ;;
    esac
done
