import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type App, button, openPath, settle } from './app.ts';
import { colourRange, coloursAt, pointAt, readout, valueOfColour } from './plots.ts';

export const lastTask = ({ server }: App) => server.host.queue.records.at(-1);

/** Writes a job file and opens it. */
export async function openJob({ page, folder }: App, name: string, job: object) {
  writeFileSync(join(folder, `${name}.json`), JSON.stringify({ name, ...job }));
  await openPath(page, join(folder, `${name}.json`));
  await page.getByRole('heading', { name, level: 1 }).waitFor();
  await settle(page);
}

/** Takes the velocity and the markers off the picture, which leaves the colours of the field alone. */
export async function showFieldOnly({ page }: App) {
  await page.getByRole('slider', { name: 'Velocity contours' }).press('Home');
  await page.getByRole('switch', { name: 'Survey' }).uncheck();
}

export const enlarge = ({ page }: App, view: string) =>
  button(page.locator(`[data-view="${view}"]`), 'Enlarge this view').click();

/** Stored nodes spread over a section through a node, as the place in the plot and the complex value there. */
export function nodesOfSection(
  { lattice: { shape, spacing, origin }, data },
  across: string,
  down: string,
  through = { x: 0, y: 0, z: 0 },
) {
  return [0.13, 0.31, 0.63, 0.87].flatMap((u) =>
    [0.21, 0.37, 0.79].map((v) => {
      const index = { ...through, [across]: Math.round(u * shape[across]), [down]: Math.round(v * shape[down]) };
      const node = (index.z * shape.y + index.y) * shape.x + index.x;
      return {
        place: [across, down].map((axis) => origin[axis] + index[axis] * spacing[axis]),
        re: data[2 * node],
        im: data[2 * node + 1],
      };
    }),
  );
}

/** The picture, read off its colour bar, and the readout both agree with the nodes, up to the width of a pixel. */
export async function expectDrawn(
  { page }: App,
  section: string,
  nodes: { place: number[]; re: number; im: number }[],
) {
  await settle(page);
  const range = await colourRange(page, 'Real part');
  const colours = await coloursAt(
    page,
    section,
    nodes.map(({ place }) => place),
  );
  for (const [index, { re, im }] of nodes.entries()) {
    const drawn = valueOfColour(colours[index], 'Blue-red', range);
    const clipped = Math.max(range[0], Math.min(range[1], re));
    expect(Math.abs(drawn - clipped)).toBeLessThan(0.01 * range[1] + 0.15 * Math.hypot(re, im));
  }
  // The limit above means something only if the field is not pale at every one of these places.
  expect(Math.max(...nodes.map(({ re }) => Math.abs(re)))).toBeGreaterThan(0.1 * range[1]);
  for (const { place, re, im } of [nodes[1], nodes[7]]) {
    await pointAt(page, section, place);
    const gap = Math.hypot((await readout(page, 'Re')) - re, (await readout(page, 'Im')) - im);
    expect(gap).toBeLessThan(0.005 * Math.hypot(re, im));
  }
}
