/** Questions to the server. */

/** @typedef {{text: string, warning: boolean, field: string | null}} Said An error or a note. */

/** What the server would not do, in words for the user. `field` is the option that it is about. */
export class Refusal extends Error {
  /**
   * @param {string} text
   * @param {string | null} field
   */
  constructor(text, field = null) {
    super(text);
    this.field = field;
  }
}

let limit = { bytes: Infinity, text: "" };

/**
 * The server hangs up on a request that is too large, so the page has to give the reason.
 * @param {{bytes: number, text: string}} stated
 */
export function limitRequests(stated) {
  limit = stated;
}

/**
 * @param {string} route
 * @param {object} question
 * @returns {Promise<any>}
 */
export async function ask(route, question) {
  return (await post(route, question)).json();
}

/**
 * Asks for a file, and has the browser save it.
 * @param {string} route
 * @param {object} question
 */
export async function download(route, question) {
  const response = await post(route, question);
  const named = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") ?? "");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = named?.[1] ?? "levtool";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * For a question that is asked again at each edit. One request is under way at a time, and then only the
 * newest question is sent, so a late reply never overwrites a newer one. `isNewest` is false for an answer
 * whose question has changed since; the refusal of such a question is dropped.
 * @param {string} route
 * @param {(answer: any, isNewest: boolean) => void} onAnswer
 * @param {(refusal: Refusal) => void} onRefusal
 * @returns {(question: object) => Promise<void>}
 */
export function repeated(route, onAnswer, onRefusal) {
  /** @type {object | null} */
  let waiting = null;
  let isBusy = false;
  return async (question) => {
    waiting = question;
    while (waiting && !isBusy) {
      const sent = waiting;
      waiting = null;
      isBusy = true;
      try {
        const answer = await ask(route, sent);
        onAnswer(answer, !waiting);
      } catch (error) {
        if (!(error instanceof Refusal)) {
          throw error;
        }
        if (!waiting) {
          onRefusal(error);
        }
      } finally {
        isBusy = false;
      }
    }
  };
}

/**
 * @param {string} route
 * @param {object} question
 */
async function post(route, question) {
  const sent = JSON.stringify(question);
  if (sent.length >= limit.bytes) {
    throw new Refusal(limit.text);
  }
  let response;
  try {
    const headers = { "Content-Type": "application/json" };
    response = await fetch(`api/${route}`, { method: "POST", headers, body: sent });
  } catch {
    throw new Refusal("The server does not answer. Start levtool app again; your work is kept on this page.");
  }
  if (!response.ok) {
    const body = await response.json().catch(() => null);
    const text = body?.error?.text ?? `The server refused this, with status ${response.status}.`;
    throw new Refusal(text, body?.error?.field);
  }
  return response;
}
