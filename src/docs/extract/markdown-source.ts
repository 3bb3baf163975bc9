export function cleanMarkdown(markdown: string, url: URL): { markdown: string; links: string[]; missingIncludes: number } {
  return { markdown, links: [url.href], missingIncludes: 0 };
}
