// Starts `simc lsp` for .sim files. Highlighting does not depend on it.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("simc").get("path");
  client = new LanguageClient("simc", "simc", { command, args: ["lsp"] }, {
    documentSelector: [
      { language: "sim", scheme: "file" },
      { language: "sim", scheme: "untitled" },
    ],
  });
  return client.start();
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
