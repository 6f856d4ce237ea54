import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';

const FONTS = ['latin-400', 'latin-600', 'latin-ext-400', 'latin-ext-600'];

let ready: Promise<Uint8Array[]> | undefined;

async function loadRenderer(): Promise<Uint8Array[]> {
  const { resolve } = createRequire(import.meta.url);
  const fonts = FONTS.map((name) => readFile(resolve(`@fontsource/inter/files/inter-${name}-normal.woff2`)));
  await initWasm(readFile(resolve('@resvg/resvg-wasm/index_bg.wasm')));
  return Promise.all(fonts);
}

/** Text is set in the packaged font, so a picture looks the same on a machine that has none. */
export async function renderPng(svg: string): Promise<Uint8Array> {
  ready ??= loadRenderer();
  const renderer = new Resvg(svg, { font: { fontBuffers: await ready, defaultFontFamily: 'Inter' } });
  const image = renderer.render();
  try {
    return image.asPng();
  } finally {
    image.free();
    renderer.free();
  }
}
