// Every Node process of a step loads this first. One that is too old for the hooks runs without them.
try {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  require('./write-hooks.js');
} catch {
  // Its writes are then attributed by their time.
}
