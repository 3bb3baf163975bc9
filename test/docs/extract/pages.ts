import { marked } from 'marked';
import { extractHtml } from '../../../src/docs/extract/html-page.js';
import { extractText } from '../../../src/docs/extract/text-page.js';

export function raw(body, contentType = '', path = 'page') {
  return { url: new URL(path, 'https://example.com/docs/'), contentType, body: Buffer.from(body) };
}

export const fromHtml = (body, contentType = 'text/html') => extractHtml(raw(body, contentType));
export const fromText = (body, path?) => extractText(raw(body, 'text/markdown', path));
export const markdownOf = (content) => fromHtml(`<main>${content}</main>`).markdown;
export const fence = (info, code) => `\`\`\`${info}\n${code}\n\`\`\``;

/** The tokens of one type, as a Markdown parser finds them. */
export function tokensIn(markdown, type) {
  const found = [];
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (token.type === type) found.push(token);
  });
  return found;
}

export const codeIn = (markdown) => tokensIn(markdown, 'code').map(({ text }) => text);
