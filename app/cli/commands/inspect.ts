import type { Command } from 'commander';
import { azimuth } from '../../../models/common/map-placement.ts';
import { brief, whole } from '../../../models/common/notes.ts';
import type { Inspection } from '../../../models/inspect.ts';
import { type LayoutFlags, layoutOf, withLayout } from '../options/layout.ts';
import { formatTable, printJson, warn } from '../terminal/print.ts';

const VERTICALS = { depth: 'depth', height: 'height, turned into depth', time: 'two-way time' };

const byAxis = (values: object, unit = ''): string =>
  Object.entries(values)
    .map(([axis, value]) => `${axis} ${Number(value.toPrecision(9))}${unit}`)
    .join(', ');

/** A shot has no geometry of a model's kind. What its first trace says of it serves instead. */
function shotRows({ shape, details }: Inspection): string[][] {
  const keywords = Object.entries(details.firstTrace ?? {}).map(([key, value]) =>
    `${key} ${value}`.replace(/\s+/g, ' '),
  );
  return [
    ['Traces', `${shape.x}, of ${shape.z} samples`],
    ...keywords.map((keyword, index) => [index ? '' : 'First trace', keyword]),
  ];
}

const gridRows = ({ shape, order, spacing, origin, vertical }: Inspection): string[][] => [
  ['Samples', `${byAxis(shape)}; stored in the order ${order}, fastest first`],
  ['Spacing', spacing ? byAxis(spacing, ' m') : 'not given'],
  ['Origin', byAxis(origin, ' m')],
  ['Vertical', VERTICALS[vertical]],
];

function describe(found: Inspection): string {
  const { min, max, map, details } = found;
  const encoding = [details.dtype, details.byteOrder && `${details.byteOrder}-endian`].filter(Boolean).join(', ');
  const range =
    min === null || max === null ? 'none' : `${brief(min)} to ${brief(max)}, mean ${brief(found.sum / found.count)}`;
  const rows = [
    ['Format', found.format + (encoding && ` (${encoding})`)],
    ...(found.format === 'seg2' ? shotRows(found) : gridRows(found)),
    [
      'Values',
      range +
        (found.units ? `, read as ${found.units}` : '') +
        (found.missing ? `; ${whole(found.missing)} missing` : ''),
    ],
    ...(map
      ? [
          [
            'Map',
            `x = y = 0 at ${map.origin.map((value) => value.toFixed(map.geographic ? 5 : 1)).join(', ')}; x runs toward ${azimuth(map.xAxis).toFixed(1)} degrees`,
          ],
        ]
      : []),
    ...(Array.isArray(details.datasets) ? [['Datasets', JSON.stringify(details.datasets).slice(1, -1)]] : []),
    ...found.assumptions.map((assumption) => ['Assumed', assumption]),
  ];
  return formatTable(rows);
}

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .description("show a model file's format, geometry and stored values, and how a job would read it")
    .argument('<file>', 'a model in any format, packed or not');
  withLayout(command)
    .option('--json', 'print everything as JSON, the headers too')
    .action(async (path: string, { json, quantity, ...flags }: LayoutFlags & { json?: boolean }) => {
      const { inspectFile } = await import('../../../models/inspect.ts');
      const found = await inspectFile(path, layoutOf(flags), { quantity });
      if (json) return printJson(found);
      console.log(describe(found));
      for (const warning of found.warnings) warn(warning);
    });
}
