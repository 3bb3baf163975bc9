// Loaded into the app's built server before its own code.
import { writeFileSync } from 'node:fs';
import { Server, Socket, type AddressInfo, type TcpNetConnectOpts } from 'node:net';

const LOOPBACK = /^(localhost|127\.[\d.]+|::1)$/;
const portFile = process.env.FAM_INTEGRATE_PORT_FILE as string;

/* eslint-disable @typescript-eslint/unbound-method -- each is called with its own object */
const { listen } = Server.prototype;
const { connect } = Socket.prototype;
/* eslint-enable @typescript-eslint/unbound-method */

let isFirst = true;

// Whatever port it asks for may be taken, and no other machine should reach it.
Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
  const isApp = isFirst && 'timeout' in this;
  isFirst &&= !isApp;
  this.prependOnceListener('listening', () => {
    if (isApp) writeFileSync(portFile, String((this.address() as AddressInfo).port));
  });
  const done = args.find((argument) => typeof argument === 'function') as (() => void) | undefined;
  return listen.call(this, { port: 0, host: '127.0.0.1' }, done);
};

// Like the browser, it may reach nothing outside this machine.
Socket.prototype.connect = function (this: Socket, ...args: unknown[]): Socket {
  const [first, second] = args.flat();
  const host = typeof first === 'object' ? (first as TcpNetConnectOpts).host : second;
  if (typeof host !== 'string' || LOOPBACK.test(host))
    return Reflect.apply(connect, this, args) as Socket;
  process.nextTick(() => this.destroy(new Error(`${host} is not reached during a proof`)));
  return this;
};
