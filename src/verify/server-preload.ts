// This is preloaded into the app's built server.
import { writeFileSync } from 'node:fs';
import { Server, type AddressInfo } from 'node:net';

const portFile = process.env.FAM_INTEGRATE_PORT_FILE as string;

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its own server
const { listen } = Server.prototype;

let isFirst = true;

// Listen on a free loopback port. The requested port may be taken, and no other machine should
// connect.
Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
  const isApp = isFirst && 'timeout' in this;
  isFirst &&= !isApp;
  this.prependOnceListener('listening', () => {
    if (isApp) writeFileSync(portFile, String((this.address() as AddressInfo).port));
  });
  const done = args.find((argument) => typeof argument === 'function') as (() => void) | undefined;
  return listen.call(this, { port: 0, host: '127.0.0.1' }, done);
};
