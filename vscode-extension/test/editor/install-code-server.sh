#!/bin/sh
# Installs code-server, a real VS Code with a browser front end, into the folder $1.
set -eu
[ -f "$1/installed" ] && exit 0
rm -rf "$1/node_modules"
mkdir -p "$1"
cd "$1"
home=$PWD
echo '{}' > package.json
node_home=$(dirname "$(dirname "$(readlink -f "$(command -v node)")")")
export npm_config_nodedir="$node_home" npm_config_fund=false npm_config_audit=false

# Its own install scripts would download binaries, so the native parts are built here.
npm install --ignore-scripts code-server@4.100.3
npm_config_build_from_source=true npm rebuild argon2
cd node_modules/code-server/lib/vscode
npm install --omit=dev --ignore-scripts
npm rebuild @vscode/spdlog native-watchdog
ln -sfn node_modules node_modules.asar
mkdir -p node_modules/@vscode/ripgrep/bin
ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
(cd extensions && npm install --omit=dev --ignore-scripts)
touch "$home/installed"
