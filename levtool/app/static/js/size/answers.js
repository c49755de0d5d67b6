/** The shape of what the server's `size` route answers. */

/** @typedef {Record<string, {label: string, options: string[]}>} Kinds */

/** @typedef {{x: string, size: string, ca: string, halfway: number, further: number}} Goal What a stage came to. */

/**
 * @typedef {object} Form What the fields show.
 * @property {string[]} stages
 * @property {boolean} isSuggested Whether the file has no stages of its own.
 * @property {Record<string, any>} values Of the options: the user's, or else the file's.
 * @property {boolean} isLaw
 * @property {Kinds} kinds
 * @property {{name: string, text: string | null}[]} parts
 * @property {string | null} part
 */

/**
 * @typedef {object} Result
 * @property {{label: string, value: string, interval: string}} headline
 * @property {string} tables As the report has them.
 * @property {string} method
 * @property {Goal[]} goals
 * @property {Record<string, string>} feed With the value that follows from the other two.
 * @property {import("../lib/server.js").Said[]} notes
 */

/**
 * @typedef {object} Answer It has either a result and a picture, or an error.
 * @property {Form} form
 * @property {Result} [result]
 * @property {any} [picture]
 * @property {{text: string, field: string | null, stage: number | null, stageOption?: string}} [error]
 */

export {};
