// Asking the server. An answer is a stream of JSON lines; to abort the request is to stop the work.

import { emit, state } from "./state.js";

function setOffline(offline) {
  if (state.offline === offline) return;
  state.offline = offline;
  emit("connection");
}

async function post(question, body, signal) {
  const request = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal,
  };
  const response = await fetch(`/ask/${question}`, request).catch((error) => {
    if (signal?.aborted) throw error;
  });
  setOffline(!response || response.status === 403); // a new server has a new token
  if (state.offline) throw new Error("the server has stopped");
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function ask(question, body, onMessage, signal) {
  const reader = (await post(question, body, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    for (const message of lines.map((line) => JSON.parse(line))) {
      signal?.throwIfAborted();
      if (message.refused) throw Object.assign(new Error(message.refused), { code: message.code });
      onMessage(message);
    }
  }
}

export async function askOnce(question, body, { signal, onStage } = {}) {
  let answer;
  await ask(question, body, (message) => (message.stage ? onStage?.(message.stage) : (answer = message)), signal);
  if (!answer) throw new Error("the server gave no answer");
  return answer;
}
