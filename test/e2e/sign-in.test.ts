import Provider from 'oidc-provider';
import { chromium } from 'playwright-core';
import { expect, inject, onTestFinished, test } from 'vitest';
import { serveBuild } from '../../src/verify/serve.js';
import { App, majors, outcomes } from '../support/app.js';
import { serve } from '../support/files.js';
import { ngBuild } from '../support/server.js';

const COMPONENT = `
import { Component, inject } from '@angular/core';
import { OidcSecurityService } from 'angular-auth-oidc-client';

@Component({
  selector: 'app-root',
  template: \`
    @if (auth.authenticated().isAuthenticated) {
      <h1>Signed in as {{ auth.userData().userData?.sub }}</h1>
    } @else {
      <button (click)="auth.authorize()">Enter</button>
    }\`,
})
export class App {
  auth = inject(OidcSecurityService);
}
`;

test.runIf(inject('mode') === 'matrix').each(majors(22))(
  'auth, answered with oidc, signs in at a real provider, on Angular %i',
  async (major) => {
    let handle = (_, response) => response.writeHead(503).end();
    const issuer = await serve((request, response) => handle(request, response));
    const app = App.withTool(major);
    const settings = [`--set=oidc.authority=${issuer.url}`, '--set=oidc.clientId=shop'];
    const { result, stderr } = await app.add(['auth', '--answer', 'auth=oidc', ...settings]);
    expect(outcomes(result), stderr).toEqual(['oidc integrated works']);
    expect(JSON.stringify(result.libraries[0].manualActions)).not.toContain('Set ');
    expect(issuer.hits).toEqual([]);

    app.write({ 'src/app/app.ts': COMPONENT });
    const site = await serveBuild(await ngBuild(app), 'index.html');
    onTestFinished(site.close);
    const { origin } = new URL(site.url);
    const client = {
      client_id: 'shop',
      redirect_uris: [origin],
      token_endpoint_auth_method: 'none',
      grant_types: ['authorization_code', 'refresh_token'],
    };
    handle = new Provider(issuer.url, {
      clients: [client],
      clientBasedCORS: () => true,
    }).callback();

    const browser = await chromium.launch({ executablePath: inject('browser') });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    await page.goto(site.url);
    await page.getByRole('button', { name: 'Enter' }).click();
    await page.locator('[name=login]').fill('visitor');
    await page.locator('[name=password]').fill('any');
    await page.getByRole('button', { name: 'Sign-in' }).click();
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.getByText('Signed in as visitor').waitFor();
    expect(issuer.hits).toContain('/token');
  },
);
