// This is preloaded into a process, so that it cannot connect to other machines.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- a preload must be CommonJS
import net = require('node:net');

const LOOPBACK = /^(localhost|127\.[\d.]+|::1|0\.0\.0\.0|::|)$/;
// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its own socket
const { connect } = net.Socket.prototype;

net.Socket.prototype.connect = function (this: net.Socket, ...args: unknown[]): net.Socket {
  const [first, second] = args.flat();
  const host = typeof first === 'object' ? (first as net.TcpNetConnectOpts).host : second;
  if (typeof host !== 'string' || LOOPBACK.test(host))
    return Reflect.apply(connect, this, args) as net.Socket;
  process.nextTick(() => this.destroy(new Error(`${host} is not reached during a proof`)));
  return this;
};
