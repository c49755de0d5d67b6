/** What a reload must not lose. It stays in this browser. */

/**
 * @param {string} key
 * @param {unknown} value
 */
export function keep(key, value) {
  sessionStorage.setItem(key, JSON.stringify(value));
}

/**
 * @param {string} key
 * @returns {Promise<any>} Null if nothing was kept.
 */
export async function kept(key) {
  return JSON.parse(sessionStorage.getItem(key) ?? "null");
}
