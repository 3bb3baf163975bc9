import { join, resolve } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { IntegrateError, messageOf } from './errors.js';
import { isFile, onPath } from './paths.js';
import { errorExcerpt } from './text.js';

const COMMANDS = [
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
  'microsoft-edge-stable',
  'chromium',
  'chromium-browser',
];
const MAC_APPS = ['Google Chrome', 'Microsoft Edge', 'Chromium'];
const WINDOWS_PROGRAMS = [
  'Google/Chrome/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
  'Chromium/Application/chrome.exe',
];
// The browser resolves no name at all, so not even a preconnect leaves this machine.
const ISOLATION = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--no-proxy-server',
  '--disable-quic',
];
// Each new profile would load the browser's own pages, which takes longer than the app.
const BUILT_IN_PAGES =
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI,SpareRendererForSitePerProcess';
// Our flag replaces Playwright's, so it has to name these too.
const OFF_FOR_AUTOMATION =
  'AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,MediaRouter,msEdgeUpdateLaunchServicesPreferredVersion,msForceBrowserSignIn,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,SuppressFullscreenFromUnfocusedView,TcpPortRandomizationWin,ThirdPartyStoragePartitioning';
const PROFILE: BrowserContextOptions = {
  viewport: { width: 1200, height: 800 },
  serviceWorkers: 'block',
  acceptDownloads: false,
};
const NO_BROWSER_HINT =
  'Install Chrome, Edge or Chromium (or run: npx playwright-core install chromium), name one with --browser PATH, or pass --no-proof.';

function defaultInstallPaths(): string[] {
  if (process.platform === 'darwin') {
    return MAC_APPS.map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);
  }
  const folders = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
    (name) => process.env[name] ?? [],
  );
  return WINDOWS_PROGRAMS.flatMap((program) => folders.map((folder) => join(folder, program)));
}

export async function findBrowser(given?: string): Promise<string> {
  const named = given ?? (process.env.CHROME_BIN || undefined);
  if (named !== undefined) {
    const found = [resolve(named), ...onPath(named)].find(isFile);
    if (found) return found;
    const source = given === undefined ? 'CHROME_BIN' : '--browser';
    throw new IntegrateError(
      'no-browser',
      `${source} names ${named}, which is no file.`,
      NO_BROWSER_HINT,
    );
  }
  const installed = [...COMMANDS.flatMap(onPath), ...defaultInstallPaths()].find(isFile);
  const found = installed ?? (await import('playwright-core')).chromium.executablePath();
  if (isFile(found)) return found;
  throw new IntegrateError(
    'no-browser',
    'The proof needs a browser, and none was found.',
    NO_BROWSER_HINT,
  );
}

export async function launchBrowser(executablePath: string): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  // We handle signals ourselves, because the rollback must come first.
  const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
  try {
    return await chromium.launch({
      executablePath,
      args: [...ISOLATION, `--disable-features=${BUILT_IN_PAGES},${OFF_FOR_AUTOMATION}`],
      timeout: 60_000,
      ...signals,
    });
  } catch (error) {
    const cause = errorExcerpt(messageOf(error).split('\n')[0] ?? '');
    throw new IntegrateError(
      'no-browser',
      `${executablePath} did not start: ${cause}`,
      NO_BROWSER_HINT,
    );
  }
}

/** One browser for a whole run. It is found and launched on first use. */
export class SharedBrowser {
  private found: Promise<string> | undefined;
  private launched: Promise<Browser> | undefined;
  private readonly sparePages: Promise<Page | undefined>[] = [];

  constructor(private readonly givenPath?: string) {}

  path(): Promise<string> {
    return (this.found ??= findBrowser(this.givenPath));
  }

  private launch(): Promise<Browser> {
    return (this.launched ??= this.path().then(launchBrowser));
  }

  /** Throws if there is no browser, but does not wait for the launch, whose failure `newPage` reports. */
  async start(): Promise<void> {
    this.launch().catch(() => undefined);
    await this.path();
  }

  private async openPage(options?: BrowserContextOptions): Promise<Page> {
    const context = await (await this.launch()).newContext({ ...PROFILE, ...options });
    return context.newPage();
  }

  /** Has `count` blank pages ready for `newPage`, since starting one takes as long as loading a small app. */
  preparePages(count: number): void {
    while (this.sparePages.length < count)
      this.sparePages.push(this.openPage().catch(() => undefined));
  }

  /** A blank page in a profile that nothing has used. Closing the page's context deletes the profile. */
  async newPage(options?: BrowserContextOptions): Promise<Page> {
    const spare = options ? undefined : await this.sparePages.shift();
    return spare && !spare.isClosed() ? spare : this.openPage(options);
  }

  async close(): Promise<void> {
    await (await this.launched)?.close();
  }
}
