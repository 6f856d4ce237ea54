import { resolve } from 'node:path';
import { type Complex, scale } from '../../../engine/complex.ts';
import { ormsby, ricker, sampled, type Wavelet } from '../../../engine/signal/wavelets.ts';
import type { WaveletSpec } from '../schema/wavelet.ts';

async function unitWavelet(spec: WaveletSpec, baseDir: string): Promise<Wavelet> {
  switch (spec.type) {
    case 'ricker':
      return ricker(spec.peakFrequency, spec.delay);
    case 'ormsby':
      return ormsby(spec.corners, spec.delay);
    case 'samples':
      return sampled({ values: spec.samples, start: spec.delay ?? 0, interval: spec.sampleInterval });
    case 'file': {
      const { readWaveletFile } = await import('./wavelet-file.ts');
      const samples = await readWaveletFile(resolve(baseDir, spec.file), spec.sampleInterval);
      return sampled({ ...samples, start: samples.start + (spec.delay ?? 0) });
    }
  }
}

export async function openWavelet(spec: WaveletSpec, baseDir = '.'): Promise<Wavelet> {
  const unit = await unitWavelet(spec, baseDir);
  return { ...unit, spectrum: (frequency, damping) => scale(unit.spectrum(frequency, damping), spec.amplitude ?? 1) };
}

/** The factor by which a wavelet multiplies the field at each frequency. */
export async function waveletSpectrum(
  spec: WaveletSpec,
  frequencies: readonly number[],
  { damping = 0, baseDir }: { damping?: number; baseDir?: string } = {},
): Promise<Complex[]> {
  const wavelet = await openWavelet(spec, baseDir);
  return frequencies.map((frequency) => wavelet.spectrum(frequency, damping));
}
