import type { BrowserContext, Route } from 'playwright-core';
import type { Backend } from '../backend/backend.js';
import { routeRequest } from '../backend/gateway.js';
import type { Mock } from '../recipes/schema.js';

/** Answers the requests of the page that holds the probes, and those of its service worker. */
export class ProbeNetwork {
  /** The outside origins that the page asked for in vain. */
  readonly blocked = new Set<string>();
  /** The answers of the probes that have run. */
  mocks: readonly Mock[] = [];
  /** What a probe asks for must not reach the app's back end. */
  isProbing: boolean = false;

  constructor(
    private readonly origin: string,
    private readonly backend: Backend,
  ) {}

  async attach(context: BrowserContext): Promise<void> {
    await context.route(/./, (route) => this.answer(route).catch(() => undefined));
    await context.routeWebSocket(/./, (socket) => {
      this.blocked.add(new URL(socket.url()).origin);
      return socket.close();
    });
  }

  private async answer(route: Route): Promise<void> {
    const request = route.request();
    const sent = `${request.url()} ${request.postData() ?? ''}`;
    const mock = this.mocks.find(({ when }) => sent.includes(when));
    const cors = {
      'access-control-allow-origin': this.origin,
      'access-control-allow-credentials': 'true',
    };
    if (mock) return route.fulfill({ json: mock.json, headers: cors });

    const url = new URL(request.url());
    const asked = {
      url,
      method: request.method(),
      headers: request.headers(),
      body: request.postDataBuffer() ?? undefined,
      resourceType: request.resourceType(),
    };
    const decision = await routeRequest(asked, this.origin, this.backend, !this.isProbing);
    if (decision.action === 'serve') return route.continue();
    if (decision.isBlocked) this.blocked.add(url.origin);
    if (decision.action === 'fail') return route.abort('blockedbyclient');
    const { status, headers, body } = decision.reply;
    return route.fulfill({ status, headers: Object.fromEntries(headers), body });
  }
}
