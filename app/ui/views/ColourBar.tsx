import type { ReactNode } from 'react';
import { formatNumber } from '../common/format.ts';
import { colourTable, LEVELS } from '../render/colour-maps.ts';
import { drawText, FONT, type Ink, type Pen, type Size, strokeLine, tickValues } from '../render/frame.ts';
import type { ColourScale } from '../render/paint.ts';
import { Canvas } from './Canvas.tsx';
import { Sized } from './ViewCard.tsx';

const BAR = { left: 22, width: 12, longest: 420 };

function drawBar(pen: Pen, size: Size, { map, range, label }: ColourScale, ink: Ink): void {
  const height = Math.max(20, Math.min(BAR.longest, size.height - 48));
  const top = Math.round((size.height - height) / 2);
  const table = colourTable(map);
  const gradient = pen.createLinearGradient(0, top + height, 0, top);
  for (let level = 0; level < LEVELS; level++) {
    gradient.addColorStop(level / (LEVELS - 1), `rgb(${table.subarray(4 * level, 4 * level + 3).join()})`);
  }
  pen.fillStyle = gradient;
  pen.fillRect(BAR.left, top, BAR.width, height);
  Object.assign(pen, { font: FONT, strokeStyle: ink.line, fillStyle: ink.faint });
  pen.strokeRect(BAR.left - 0.5, top - 0.5, BAR.width + 1, height + 1);
  const span = range[1] - range[0];
  const isAngle = range[0] === -180 && span === 360;
  const values = isAngle ? [-180, -90, 0, 90, 180] : span > 0 ? tickValues({ label, range }, height, 44) : [range[0]];
  const right = BAR.left + BAR.width;
  for (const value of values) {
    const y = Math.round(top + height * (span > 0 ? (range[1] - value) / span : 0.5)) - 0.5;
    strokeLine(pen, [right, y], [right + 4, y]);
    drawText(pen, formatNumber(value), [right + 7, y], 'left');
  }
  pen.fillStyle = ink.text;
  drawText(pen, label, [11, top + height / 2], 'center', -Math.PI / 2);
}

export function ColourBar({ scale }: { scale: ColourScale }): ReactNode {
  const label = `Colour bar: ${scale.label} from ${formatNumber(scale.range[0])} to ${formatNumber(scale.range[1])}`;
  return (
    <div className="colour-bar">
      <Sized>
        {(size) => <Canvas label={label} size={size} draw={(pen, ink) => drawBar(pen, size, scale, ink)} />}
      </Sized>
    </div>
  );
}
