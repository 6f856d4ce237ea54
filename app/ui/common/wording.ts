/** The labels on screen of the keys that the job layer's messages name. */
const LABELS: Record<string, string> = {
  'model.vp': 'Velocity',
  'model.density': 'Density',
  'model.q': 'Q',
  'model.epsilon': 'Epsilon',
  'model.delta': 'Delta',
  'model.bathymetry': 'Sea floor',
  'model.surface': 'Topography',
  'domain.x': 'the range of x',
  'domain.y': 'the range of y',
  'domain.z': 'the range of depth',
  'boundaries.top': 'the Top boundary',
  'boundaries.bottom': 'the Bottom boundary',
  'boundaries.xMin': 'the Low x side',
  'boundaries.xMax': 'the High x side',
  'boundaries.yMin': 'the Low y side',
  'boundaries.yMax': 'the High y side',
  'frequencies.from': '“From”',
  'frequencies.to': '“To”',
  'frequencies.step': '“Step”',
  'time.length': '“Record length”',
  'time.maxFrequency': '“Highest frequency”',
  'wavelet.peakFrequency': '“Peak frequency”',
  'wavelet.corners': '“Corners”',
  'wavelet.sampleInterval': '“Sample interval”',
  'grid.accuracy': '“Error to aim for”',
  'grid.pointsPerWavelength': '“Points per wavelength”',
  'grid.spacing': '“Grid spacing”',
  'grid.shearWave': '“Spurious shear wave”',
  'grid.scheme': '“Scheme”',
  'grid.layerThickness': '“Layer thickness”',
  'solver.method': '“Method”',
  'solver.precision': '“Precision”',
  'solver.tolerance': '“Tolerance”',
  'solver.maxIterations': '“Most iterations”',
  'solver.maxMemory': '“Most memory”',
  'survey.reciprocity': '“Reciprocity”',
  'survey.simultaneous': '“Fire them together”',
  'output.wavefield': '“Keep the wavefields”',
};

/** Remedies that are done otherwise on screen. They come before the labels, whose keys they hold. */
const PHRASES: [RegExp, string][] = [
  [/Give domain\.y to solve in 3D/g, 'Turn on “Extrude along y” to solve in 3D'],
  [/Give "boundaries": \{"top": "free"\}/g, 'Make the Top boundary a free surface'],
  [/Give "belowSurface" in place of z/g, 'Measure its depth from the surface'],
  [/set output\.wavefield to \[\]/g, 'turn off “Keep the wavefields”'],
  [/with "npy" in output\.wavefield/g, 'with “Keep the wavefields” on'],
  [/Give the domain in metres, such as .*/g, 'Give its ranges under Domain.'],
  [/"time": \{"length": SECONDS\} and a wavelet in place of "frequencies"/g, '“Shot gathers” under Frequencies'],
  [/"(sources|receivers)"/g, '$1'],
];

/** Neither is part of a path or of a file's name. */
const KEY = /(?<![\w./\\-])[a-z]+\.[a-zA-Z]+(?![\w/\\]|\.\w)/g;
const INDEX = /(?<![\w/\\"-]|names )([Ss]ource|[Rr]eceiver|[Ss]hot) (\d+)(?![\w/\\"-]|\.\w)/g;
const ENTRY = /\b(sources|receivers)\[(\d+)\]((?:\.\w+)*)/g;

/** A message of the job layer, which names keys and counts from 0, in the app's labels and numbers, which count from 1. */
export function inAppTerms(message: string): string {
  const text = PHRASES.reduce((so, [phrase, words]) => so.replace(phrase, words), message)
    .replace(INDEX, (_, noun, index) => `${noun} ${Number(index) + 1}`)
    .replace(/^Sources (\d+) and (\d+)/, (_, first, second) => `Sources ${Number(first) + 1} and ${Number(second) + 1}`)
    .replace(ENTRY, (_, role, index, keys: string) => {
      const entry = `entry ${Number(index) + 1} of the ${role}`;
      return keys ? `${entry} (${keys.slice(1).replaceAll('.', ' ')})` : entry;
    })
    .replace(KEY, (key) => LABELS[key] ?? key);
  return text.replace(/^(the|entry) /, (word) => word[0].toUpperCase() + word.slice(1));
}

const MESSAGE_KEYS = ['error', 'message', 'warnings'];
/** Deep enough for a record inside an answer. */
const DEEPEST = 3;

/** Rewords, in place, the messages in what the server sent. */
export function rewordMessages(sent: unknown, depth = 0): void {
  if (typeof sent !== 'object' || !sent || depth > DEEPEST || ArrayBuffer.isView(sent)) return;
  const record = sent as Record<string, unknown>;
  const reword = (value: unknown): unknown => (typeof value === 'string' ? inAppTerms(value) : value);
  for (const [key, value] of Object.entries(record)) {
    if (!MESSAGE_KEYS.includes(key)) rewordMessages(value, depth + 1);
    else record[key] = Array.isArray(value) ? value.map(reword) : reword(value);
  }
}
