/** A column's name in lower case, and the unit in brackets after it, if any. */
export function parseHeading(heading: string): { name: string; unit?: string } {
  const text = heading.normalize('NFKC').trim().toLowerCase().replaceAll('"', '').slice(0, 200);
  const parts = /^(.*?)\s*[([]\s*(.*?)\s*[)\]]$/.exec(text) ?? /^(.+?)[\s_/-]+(m|km|ft|feet|met(?:er|re)s)$/.exec(text);
  return { name: (parts?.[1] ?? text).replace(/[\s_.-]+/g, ''), unit: parts?.[2] };
}

export function parseJson(text: unknown): unknown {
  try {
    return JSON.parse(String(text));
  } catch {
    return undefined;
  }
}
