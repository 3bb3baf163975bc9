// Tells the values that a user has to replace from those that may stay.

const MAX_CHECKED_LENGTH = 200;
const PLACEHOLDERS = [
  /your[\s_-]|\{your|<[^>]+>|x{4}|\.{3}|changeme|example\.(com|org)|(^|\/\/)localhost\b|^\/api\//i,
  // Words for what belongs there, as in "client-id".
  /^[a-z]+([_-][a-z]+)*[_-](key|id|token|url|uri|domain|code)$/i,
  /(^|[\s_-])(insert|replace|paste|todo)[_-]|[_-]here$|^(todo|tbd|placeholder)$|\*{3}/i,
  /^(\$?\{+[\w .-]+\}+|\[[A-Z][A-Z_ -]+\]|__\w+__|%\w+%)$/,
];
// Such a value works, but it would send the app's data to the account of the docs' author.
const FOREIGN_ACCOUNTS = [
  /^([a-z][a-z\d+.-]*:)?\/\/(?!www\.w3\.org\/)/i,
  /^([\w.+-]+@)?([a-z\d-]+\.)+(com|net|org|io|dev|app|co|cloud|test|example)(:\d+)?(\/|$)/i,
  /^(UA|G|GTM|AW)-[A-Z\d-]{5,}$|^[\dA-Fa-f]{8}(-[\dA-Fa-f]{4}){3}-[\dA-Fa-f]{12}$/,
  /^(?=\D*\d\D*\d)(?=.*[a-z])[\w.]{20,}$/i,
];
const ACCOUNT_NAME = /(key|token|dsn|tenant|realm|account|bucket|email|user(name)?)$/i;
const ID_NAME = /([a-z]I[dD]|_(id|ID))$/;
const URL_NAME = /(url|uri|endpoint|origin|authority|issuer)$/i;
const HOST_NAME = /(host|domain)$/i;
// These choose something inside the app, and any value will do.
const LOCAL_NAME =
  /^key$|storage|cache|cookie|state|feature|store|sort|hot|short|locale|lang|theme|element|container|label|value|display|primary|unique/i;
// SDKs often declare these as optional, and refuse to start without them.
const IDENTITY_NAME = /^(client_?id|issuer|redirect_?uri|realm|api_?key|site_?id|tracker_?url)$/i;

/** Whether the user has to replace a string of the docs, given for the option `name`. */
export function isPlaceholder(text: string, name: string = ''): boolean {
  const start = text.slice(0, MAX_CHECKED_LENGTH);
  if ([...PLACEHOLDERS, ...FOREIGN_ACCOUNTS].some((pattern) => pattern.test(start))) return true;
  if (URL_NAME.test(name) || HOST_NAME.test(name)) return text === '' || /^[A-Z_]+$/.test(text);
  return (ACCOUNT_NAME.test(name) || ID_NAME.test(name)) && !LOCAL_NAME.test(name);
}

/** Whether an option identifies the app to a service. */
export function namesIdentity(name: string): boolean {
  return IDENTITY_NAME.test(name);
}

/** Such a value must never be in a browser bundle. */
export function namesSecret(name: string): boolean {
  return /secret|password|private_?key/i.test(name);
}

/** A URL stays a valid URL, so that the app starts, under a domain that never resolves. */
export function placeholderFor(name: string, example: string = ''): string {
  const word = `YOUR_${name.replace(/\B[A-Z]/g, '_$&').toUpperCase()}`;
  return URL_NAME.test(name) || example.startsWith('http') ? `https://${word}.invalid` : word;
}
