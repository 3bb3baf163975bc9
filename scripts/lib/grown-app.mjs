// Turns a fresh app into one with many lazy pages, for tests and benchmarks.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle cx="20" cy="20" r="20"/></svg>';

/** A page with a heading, a menu, text, a list, a form, a table and a picture. */
export function ordinaryPage(name) {
  return {
    template: `<section class="${name}">
      <h2>About ${name}</h2>
      <nav class="menu"><span>Orders</span> <span>Returns</span></nav>
      <p class="intro">Please read <a href="/">the terms</a> before you order.</p>
      <ol><li>Pay</li><li>Collect</li></ol>
      <label>Name <input placeholder="Your name" /></label> <button>Send</button>
      <table>@for (row of rows; track row) { <tr><td>Order {{ row }}</td><td>Open</td></tr> }</table>
      <img src="logo.svg" alt="Logo" />
      <p class="late">{{ note() }}</p>
      <div style="height: 900px"></div>
      <footer>Contact</footer>
    </section>`,
    members: `rows = Array.from({ length: 12 }, (_, row) => row + 1);
      note = signal('');
      constructor() { setTimeout(() => this.note.set('In stock'), 1500); }`,
  };
}

function cardSource(name) {
  return `import { Component, input } from '@angular/core';
@Component({
  selector: 'app-${name.toLowerCase()}',
  template: '<h3>{{ name() }}</h3>@for (row of [1, 2, 3]; track row) { <p>Line {{ row }}</p> }',
  styles: 'h3 { color: navy }',
})
export class ${name} { name = input.required<string>(); }\n`;
}

/** `pages` maps a path below /shop to its template, its members, what else its route has, and how many child components it shows. */
export function addPages(root, pages, header = '') {
  const write = (path, text) => writeFileSync(join(root, path), text);
  mkdirSync(join(root, 'src/app/pages'), { recursive: true });
  const routes = Object.entries(pages).map(
    ([path, { template, members = '', route = '', children = 0 }], at) => {
      const cards = Array.from({ length: children }, (_, child) => `Card${at}x${child}`);
      for (const card of cards) write(`src/app/pages/${card}.ts`, cardSource(card));
      const imports = cards.map((card) => `\nimport { ${card} } from './${card}';`).join('');
      const tags = cards.map((card) => `<app-${card.toLowerCase()} name="${card}" />`).join('');
      write(
        `src/app/pages/page-${at}.ts`,
        `import { Component, signal } from '@angular/core';${imports}
@Component({ selector: 'app-page-${at}', imports: [${cards}], template: \`${template}${tags}\` })
export default class Page { ${members} }\n`,
      );
      return `{ path: '${path}', loadComponent: () => import('./page-${at}'), ${route} }`;
    },
  );
  write('src/app/pages/routes.ts', `${header}\nexport default [${routes.join(',\n')}];\n`);
  write(
    'src/app/app.routes.ts',
    "export const routes = [{ path: 'shop', loadChildren: () => import('./pages/routes') }];\n",
  );
  write('src/app/app.html', '<h1>Hello, {{ title() }}</h1>\n<router-outlet />\n');
  write('public/logo.svg', LOGO);
}
