import type { BrowserContext, Route } from 'playwright-core';
import type { Backend } from '../backend/backend.js';
import { routeRequest } from '../backend/gateway.js';
import type { Mock } from '../recipes/schema.js';

/** Handles the requests of the page with the probes, and of its service worker. */
export class ProbeNetwork {
  /** The remote origins to which requests were blocked. */
  readonly blocked = new Set<string>();
  /** The mocks of the probes that have run so far. */
  mocks: readonly Mock[] = [];
  /** A probe's requests must not reach the app's back end. */
  isProbing: boolean = false;

  constructor(
    private readonly origin: string,
    private readonly backend: Backend,
  ) {}

  async attach(context: BrowserContext): Promise<void> {
    await context.route(/./, (route) => this.handle(route).catch(() => undefined));
    await context.routeWebSocket(/./, (socket) => {
      this.blocked.add(new URL(socket.url()).origin);
      return socket.close();
    });
  }

  private async handle(route: Route): Promise<void> {
    const request = route.request();
    const sent = `${request.url()} ${request.postData() ?? ''}`;
    const mock = this.mocks.find(({ when }) => sent.includes(when));
    const cors = {
      'access-control-allow-origin': this.origin,
      'access-control-allow-credentials': 'true',
    };
    if (mock) return route.fulfill({ json: mock.json, headers: cors });

    const url = new URL(request.url());
    const pageRequest = {
      url,
      method: request.method(),
      headers: request.headers(),
      body: request.postDataBuffer() ?? undefined,
      resourceType: request.resourceType(),
    };
    const decision = await routeRequest(pageRequest, this.origin, this.backend, !this.isProbing);
    if (decision.action === 'serve') return route.continue();
    if (decision.isBlocked) this.blocked.add(url.origin);
    if (decision.action === 'fail') return route.abort('blockedbyclient');
    const { status, headers, body } = decision.reply;
    return route.fulfill({ status, headers: Object.fromEntries(headers), body });
  }
}
