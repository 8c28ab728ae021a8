// Starts `relang lsp`. All that the extension knows about models comes from there.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = vscode.workspace.getConfiguration("relang").get("path") || "relang";
  client = new LanguageClient(
    "relang",
    "relang",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "relang", scheme: "file" },
        { language: "relang", scheme: "untitled" },
      ],
    },
  );
  try {
    await client.start();
  } catch (error) {
    const message = `Cannot run "${command} lsp" (${error.message ?? error}). Install relang, or set relang.path.`;
    vscode.window.showErrorMessage(message, "Open settings").then((choice) => {
      if (choice) vscode.commands.executeCommand("workbench.action.openSettings", "relang.path");
    });
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function activate(context) {
  const restart = async () => {
    await stop();
    await start();
  };
  context.subscriptions.push(
    vscode.commands.registerCommand("relang.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("relang.path") && restart()),
  );
  await start();
}

module.exports = { activate, deactivate: stop };
