import type { Step } from '../cache/draft.js';
import { byPriority, priorityOf, SET_UP_PRIORITY } from '../find/priority.js';
import type { Scope } from '../find/scope.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import { Visitor, type Target, type Visited } from './visit.js';

const CONCURRENCY = 4;
// Skipped pages cost requests too, and a site can generate any number of them.
const TRIES_PER_PAGE = 4;
const MAX_FAULTS_IN_A_ROW = 8;
const MAX_QUEUED = 100_000;

/** Visits a list of URLs, and optionally the pages that they link to, until a limit is reached. */
export class CrawlQueue {
  isCut = false;
  private readonly queue: Target[] = [];
  private readonly seen = new Set<string>();
  private readonly links = new Set<string>();
  private readonly visitor: Visitor;
  private next = 0;
  private faults = 0;
  private wasAnswered = false;

  constructor(
    private readonly crawl: Crawl,
    private readonly scope: Scope,
    private readonly followsLinks: boolean,
  ) {
    this.visitor = new Visitor(crawl, scope, followsLinks);
  }

  /** Returns the URLs that were new and are in scope. */
  enqueue(targets: readonly Target[]): string[] {
    const { crawlResult, reach } = this.crawl;
    const added: string[] = [];
    this.scope.learn(targets.map(({ url }) => url));
    const given = targets.filter(({ isGiven }) => isGiven);
    for (const target of [
      ...given,
      ...byPriority(
        targets.filter(({ isGiven }) => !isGiven),
        ({ url }) => url.href,
      ),
    ]) {
      const { url, isGiven } = target;
      if (this.seen.has(keyOf(url)) || this.queue.length >= MAX_QUEUED) continue;
      this.seen.add(keyOf(url));
      const reason = isGiven ? undefined : this.scope.whyExcluded(url);
      if (reach !== 'site' && !isGiven && (reason || priorityOf(url.href) < SET_UP_PRIORITY))
        continue;
      if (reason) {
        crawlResult.skip({ url: url.href, reason });
      } else {
        this.queue.push(target);
        added.push(url.href);
      }
    }
    return added;
  }

  private follow(urls: readonly string[]): string[] {
    // Each page repeats the site's navigation.
    const fresh = urls.filter(
      (href) => !this.links.has(href) && this.links.size < MAX_QUEUED && this.links.add(href),
    );
    return this.enqueue(
      fresh.flatMap((href) => this.crawl.crawlResult.parse(href) ?? []).map((url) => ({ url })),
    );
  }

  private async visit(target: Target, earlier: Map<string, Step>): Promise<void> {
    const { crawlResult, onProgress, maxPages } = this.crawl;
    const asked = target.url.href;
    const step = earlier.get(asked);
    if (step?.page) {
      crawlResult.keep(step.page);
      this.follow(step.found);
    } else if (!crawlResult.at(target.url)) {
      const { page, links, redirectTarget, hasFailed, isPartial }: Visited =
        await this.visitor.visit(target);
      const found = this.follow([
        ...(redirectTarget ? [redirectTarget] : []),
        ...(this.followsLinks ? links : []),
      ]);
      if (page && !isPartial && crawlResult.draft.has(page))
        crawlResult.draft.note({ asked, page, found });
      if (hasFailed !== undefined) this.faults = hasFailed ? this.faults + 1 : 0;
      this.wasAnswered ||= hasFailed === false;
    }
    target.loaded = undefined;
    onProgress?.(
      crawlResult.size,
      Math.min(maxPages, crawlResult.size + this.queue.length - this.next),
    );
  }

  async run(steps: readonly Step[]): Promise<void> {
    const { crawlResult, maxPages } = this.crawl;
    const earlier = new Map(steps.map((step) => [step.asked, step]));
    const running = new Set<Promise<void>>();
    const mayStart = (): boolean =>
      this.next < Math.min(this.queue.length, maxPages * TRIES_PER_PAGE) &&
      crawlResult.size + running.size < maxPages &&
      this.faults < MAX_FAULTS_IN_A_ROW &&
      // The first few pages are read one at a time, to learn whether the site has Markdown
      // alternates.
      running.size < (this.next < 3 && this.crawl.reach === 'site' ? 1 : CONCURRENCY);
    try {
      do {
        while (mayStart()) {
          const visit = this.visit(this.queue[this.next++] as Target, earlier).finally(() =>
            running.delete(visit),
          );
          running.add(visit);
        }
        if (running.size > 0) await Promise.race(running);
      } while (running.size > 0 || mayStart());
    } finally {
      await Promise.allSettled(running);
    }

    const isDown = this.faults >= MAX_FAULTS_IN_A_ROW;
    const left = this.queue.slice(this.next).filter(({ url }) => !crawlResult.at(url));
    this.isCut = !isDown && left.length > 0;
    if (this.crawl.reach !== 'site') return;
    for (const { url } of left) {
      if (!isDown) crawlResult.skipOverLimit(url.href, maxPages);
      else
        crawlResult.skip({
          url: url.href,
          reason: 'the site had stopped answering',
          isFault: true,
        });
    }
  }

  /** Whether the site stopped answering, or never answered. */
  get hasFailed(): boolean {
    return this.faults >= (this.wasAnswered ? MAX_FAULTS_IN_A_ROW : 1);
  }
}
