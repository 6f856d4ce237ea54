import { AXES, nodeCount } from '../../../engine/axes.ts';
import { attributes, escapeXml } from '../../export/description.ts';
import { type Part, type Volume, writeRows } from '../../export/volume.ts';
import { writeWhole } from '../../io/output-file.ts';
import { base64Length, base64Section } from './base64.ts';

/** VTK writes a string as its bytes in decimal, ending with a zero. */
function fieldArray([name, value]: [string, string | number]): string {
  const [type, text] =
    typeof value === 'number' ? ['Float64', value] : ['String', [...Buffer.from(value), 0].join(' ')];
  return `      <Array type="${type}" Name="${name}" NumberOfTuples="1" format="ascii">${text}</Array>`;
}

/** XML image data, whose third axis is depth. The arrays are inline: raw appended ones are not well-formed XML. */
export async function exportVtk([path]: string[], volume: Volume): Promise<void> {
  const { shape, spacing, origin } = volume.lattice;
  const parts: Part[] = volume.complex ? ['real', 'imag', 'amplitude'] : ['value'];
  const names = parts.map((part) => escapeXml(part === 'value' ? volume.metadata.quantity : part));
  const bytes = 4 * nodeCount(shape);
  const extent = AXES.map((axis) => `0 ${shape[axis] - 1}`).join(' ');
  const [start, step] = [origin, spacing].map((values) => AXES.map((axis) => values[axis]).join(' '));
  const head = [
    '<?xml version="1.0"?>',
    '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `  <ImageData WholeExtent="${extent}" Origin="${start}" Spacing="${step}">`,
    '    <FieldData>',
    ...attributes(volume).map(fieldArray),
    '    </FieldData>',
    `    <Piece Extent="${extent}">`,
    `      <PointData Scalars="${names[0]}">`,
  ].join('\n');
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(bytes));
  await writeWhole(path, async (file) => {
    let at = 0;
    const append = async (text: string): Promise<void> => {
      await file.write(Buffer.from(text), at);
      at += Buffer.byteLength(text);
    };
    await append(head);
    for (const [i, part] of parts.entries()) {
      await append(`\n        <DataArray type="Float32" Name="${names[i]}" format="binary">`);
      const section = base64Section(file, at, length.length + bytes);
      await section.write(length, 0);
      await writeRows(section, length.length, volume, false, part);
      at += base64Length(length.length + bytes);
      await append('</DataArray>');
    }
    await append('\n      </PointData>\n    </Piece>\n  </ImageData>\n</VTKFile>\n');
  });
}
