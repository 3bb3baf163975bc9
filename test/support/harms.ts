/** Harms for `ordinaryPage`, with what the result must say. In CSS, & stands for the page's section. */
export const HARMS = {
  'no-display': { css: '& table { display: none }', says: 'is hidden' },
  collapsed: { css: '& .menu { visibility: collapse }', says: 'is hidden' },
  transparent: { css: '& .intro { opacity: 0 }', says: 'is hidden' },
  'scaled-away': { css: '& ol { transform: scale(0) }', says: 'is hidden' },
  'clip-path': { css: '& table { clip-path: inset(100%) }', says: 'is hidden' },
  'no-height': { css: '& ol { height: 0; overflow: hidden }', says: 'is cut off' },
  'off-left': { css: '& .menu { position: relative; left: -9999px }', says: 'off the page' },
  'off-right': { css: '& .intro { margin-left: 3000px }', says: 'off the page' },
  'no-scrolling': { css: 'body:has(&) { overflow: hidden; height: 100vh }', says: 'off the page' },
  overlay: {
    css: "&::after { content: ''; position: fixed; inset: 0; background: white }",
    says: 'is covered',
  },
  'white-on-white': { css: '& .intro { color: oklch(0.99 0 0) }', says: 'cannot be read' },
  'black-on-black': { css: '& table { background: #111 }', says: 'cannot be read' },
  tiny: { css: '& td { font-size: 3px }', says: 'cannot be read' },
  blurred: { css: '& ol { filter: blur(6px) }', says: 'cannot be read' },
  'plain-heading': { css: '& h2 { font: inherit }', says: 'heading' },
  'no-markers': { css: '& ol { list-style: none }', says: 'has lost its marker' },
  'plain-link': { css: '& a { color: inherit; text-decoration: none }', says: 'link' },
  'plain-button': { css: '& button { border: 0; background: none }', says: 'control' },
  'no-clicks': { css: '& input { pointer-events: none }', says: 'cannot be used' },
  'late-content': { css: '& .late { display: none }', says: 'is hidden' },
  removed: { script: "section.querySelector('ol').remove()", says: 'is gone' },
  'other-words': {
    script: "section.querySelector('h2').textContent = 'page.title'",
    says: 'now reads',
  },
  'lost-image': { script: "section.querySelector('img').src = 'gone.svg'", says: 'does not load' },
  throws: { script: "throw new Error('No table here')", says: 'No table here' },
  redirected: { script: "history.replaceState(null, '', '/elsewhere')", says: 'ends up at' },
};

/** Changes that a person would call a new look, and no harm. */
export const RESTYLES = {
  'other-font': '& { font: 18px/1.6 sans-serif }',
  'other-colours': '& { color: #eee; background: #223 } & a { color: #9cf }',
  'other-spacing': '& p, & td { padding: 12px } & h2 { font-size: 20px; margin: 40px 0 }',
  'flat-button': '& button { border: 0; background: #06c; color: white; border-radius: 8px }',
};

export const scoped = (css, name) => css.replaceAll('&', `.${name}`);

/** Runs a harm's script once its page is there. */
export const onPage = (script, name) =>
  `new MutationObserver((_, observer) => {
    const section = document.querySelector('.${name}');
    if (!section) return;
    observer.disconnect();
    setTimeout(() => { ${script} }, 100);
  }).observe(document, { subtree: true, childList: true });`;
