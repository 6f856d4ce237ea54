export const DEFAULT_PICTURES = 8;

export const NO_PICTURES = 'No picture was drawn: the package @napi-rs/canvas has no binary for this machine.';

let loaded: Promise<boolean> | undefined;

/** The canvas is a prebuilt binary. Where there is none, a run goes without pictures and keeps its numbers. */
export function canDraw(): Promise<boolean> {
  loaded ??= import('@napi-rs/canvas').then(
    () => true,
    () => false,
  );
  return loaded;
}
