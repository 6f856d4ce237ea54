import { createRequire } from 'node:module';
import { type Canvas, createCanvas, GlobalFonts, ImageData, type SKRSContext2D } from '@napi-rs/canvas';
import type { Pixels } from './raster.ts';

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

interface TextStyle {
  size?: number;
  bold?: boolean;
  colour?: string;
  align?: 'left' | 'center' | 'right';
  /** Reads from the bottom up. */
  upright?: boolean;
}

const INK = '#222';

// Text is set in the packaged font, so a picture has its labels on a machine that has no fonts.
const familyOf = (weight: number): string => `Helmwave Inter ${weight}`;
const { resolve } = createRequire(import.meta.url);
for (const weight of [400, 600]) {
  GlobalFonts.registerFromPath(resolve(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`), familyOf(weight));
}

/** The middle of a pixel, where a thin line is sharp. */
const sharp = (position: number): number => Math.floor(position) + 0.5;

/** A white sheet to draw on, measured in pixels from its top left corner. */
export class Page {
  readonly #canvas: Canvas;
  readonly #pen: SKRSContext2D;

  constructor(width: number, height: number) {
    this.#canvas = createCanvas(width, height);
    this.#pen = this.#canvas.getContext('2d');
    this.#pen.fillStyle = 'white';
    this.#pen.fillRect(0, 0, width, height);
    this.#pen.strokeStyle = INK;
  }

  text(content: string, x: number, y: number, style: TextStyle = {}): void {
    const { size = 13, bold, colour = INK, align = 'left', upright } = style;
    const pen = this.#pen;
    pen.save();
    pen.font = `${size}px "${familyOf(bold ? 600 : 400)}", sans-serif`;
    pen.fillStyle = colour;
    pen.textAlign = align;
    pen.translate(x, y);
    if (upright) pen.rotate(-Math.PI / 2);
    pen.fillText(content.replace(/[\p{Cc}\p{Cs}]/gu, ' '), 0, 0);
    pen.restore();
  }

  line(fromX: number, fromY: number, toX: number, toY: number): void {
    const pen = this.#pen;
    pen.beginPath();
    pen.moveTo(sharp(fromX), sharp(fromY));
    pen.lineTo(sharp(toX), sharp(toY));
    pen.stroke();
  }

  curve(points: number[][], colour: string, width: number): void {
    const pen = this.#pen;
    pen.save();
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: 'round' });
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    pen.stroke();
    pen.restore();
  }

  dot(x: number, y: number): void {
    const pen = this.#pen;
    pen.beginPath();
    pen.arc(x, y, 4, 0, 2 * Math.PI);
    pen.fillStyle = '#ffd400';
    pen.fill();
    pen.stroke();
  }

  area(corners: number[][], colour: string): void {
    const pen = this.#pen;
    pen.beginPath();
    for (const [x, y] of corners) pen.lineTo(x, y);
    pen.fillStyle = colour;
    pen.fill();
  }

  spot([x, y]: number[], radius: number, colour: string): void {
    const pen = this.#pen;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = colour;
    pen.fill();
  }

  /** Keeps a drawing inside a box, and frames it. */
  within({ left, top, width, height }: Box, draw: () => void): void {
    const pen = this.#pen;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.clip();
    draw();
    pen.restore();
    pen.strokeRect(sharp(left), sharp(top), width, height);
  }

  /** Stretches the pixels over a box, and frames it. */
  image({ width, height, data }: Pixels, box: Box): void {
    const tile = createCanvas(width, height);
    tile.getContext('2d').putImageData(new ImageData(data, width, height), 0, 0);
    this.#pen.drawImage(tile, box.left, box.top, box.width, box.height);
    this.#pen.strokeRect(sharp(box.left), sharp(box.top), box.width, box.height);
  }

  png(): Promise<Uint8Array> {
    return this.#canvas.encode('png');
  }
}
