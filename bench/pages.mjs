const WORDS =
  'theme provider component signal input output route guard chart table dialog overlay token style layout form value event service module configure render update select create option default returns when with the a of to and'.split(
    ' ',
  );

/** The same words for the same page, on every run. */
function sectionsOf(page) {
  let state = page + 1;
  const word = () => WORDS[(state = (state * 48271) % 2147483647) % WORDS.length];
  const words = (count) => Array.from({ length: count }, word).join(' ');
  return Array.from({ length: 6 }, () => ({
    heading: words(3),
    prose: `${words(90)}.`,
    code: Array.from({ length: 8 }, () => ['const', word(), '=', `${word()}(${word()});`]),
  }));
}

export function markdownPage(page) {
  const sections = sectionsOf(page).map(
    ({ heading, prose, code }) =>
      `## ${heading}\n\n${prose}\n\n\`\`\`ts\n${code.map((line) => line.join(' ')).join('\n')}\n\`\`\`\n`,
  );
  return `# Acme UI page ${page}\n\n${sections.join('\n')}`;
}

/** About 20 kB, with a sidebar of 100 links and highlighted code. */
export function htmlPage(page, count, isRevised) {
  const link = (_, at) => `<li><a href="/docs/page-${(page + at) % count}">Page ${at}</a></li>`;
  const line = (tokens) =>
    `<span class="line">${tokens.map((token) => `<span class="token">${token}</span>`).join(' ')}</span>`;
  const sections = sectionsOf(page).map(
    ({ heading, prose, code }) =>
      `<h2>${heading}</h2><p>${prose}</p><pre class="language-ts"><code>${code.map(line).join('\n')}</code></pre>`,
  );
  return `<!doctype html><title>Page ${page}</title><nav><ul>${Array.from({ length: 100 }, link).join('')}</ul></nav>
<main><h1>Acme UI page ${page}${isRevised ? ', revised' : ''}</h1>${sections.join('')}</main>`;
}
