/** The browser's database, for texts that are too large for sessionStorage. Any of this may be refused. */

const STORE = "texts";
const LIFETIME = 24 * 60 * 60 * 1000; // ms

/** @type {Promise<IDBDatabase> | null} */
let opened = null;

function database() {
  opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("levtool", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore(STORE, { keyPath: "id" }).createIndex("time", "time");
    };
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("The browser's database does not open.")), 5000);
  });
  return opened;
}

/**
 * The result of a request, once its transaction is complete.
 * @param {(store: IDBObjectStore) => IDBRequest} request
 * @returns {Promise<any>}
 */
async function transact(request) {
  const transaction = (await database()).transaction(STORE, "readwrite");
  const made = request(transaction.objectStore(STORE));
  transaction.commit(); // at once, in case a reload is next
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(made.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/**
 * @param {string} id
 * @param {string} text
 */
export function storeText(id, text) {
  return transact((store) => store.put({ id, text, time: Date.now() }));
}

/**
 * @param {string} id
 * @returns {Promise<string | undefined>}
 */
export async function storedText(id) {
  return (await transact((store) => store.get(id)))?.text;
}

/** @param {string} id */
export function deleteText(id) {
  return transact((store) => store.delete(id));
}

export function deleteAllTexts() {
  return transact((store) => store.clear());
}

/**
 * Deletes what closed tabs left behind a day ago or more.
 * @param {(id: string) => boolean} isInUse
 */
export async function deleteOldTexts(isInUse) {
  const old = IDBKeyRange.upperBound(Date.now() - LIFETIME);
  /** @type {string[]} */
  const ids = await transact((store) => store.index("time").getAllKeys(old));
  await Promise.all(ids.filter((id) => !isInUse(id)).map(deleteText));
}
