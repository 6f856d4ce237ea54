import { type PointerEvent, type ReactNode, type RefObject, useEffect, useRef } from 'react';
import { type Drawing, type Frame, figureParts, INKS, type Pen, type Pixel, type Size } from '../render/frame.ts';
import { useSession } from '../state/session.ts';

/** Follows one press of the pointer until it is let go. */
export interface Drag {
  move(pixel: Pixel): void;
  end?(): void;
}

interface CanvasProps {
  label: string;
  size: Size;
  draw: Drawing;
  /** Subscribes to whatever else calls for drawing again, such as the phase. */
  follow?(redraw: () => void): () => void;
  frame?: Frame;
  canvasRef?: RefObject<HTMLCanvasElement | null>;
  onPress?(pixel: Pixel, event: PointerEvent): Drag | undefined;
  /** Gives the CSS cursor. */
  onHover?(pixel: Pixel): string;
  onLeave?(): void;
  onZoom?(pixel: Pixel, factor: number): void;
  onReset?(): void;
}

function pixelOf(canvas: Element, { clientX, clientY }: { clientX: number; clientY: number }): Pixel {
  const { left, top } = canvas.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** A sharp canvas that is drawn on demand, at most once a frame, and again in a saved figure. */
export function Canvas(props: CanvasProps): ReactNode {
  const { label, size, draw, follow, frame, onPress, onHover, onLeave, onZoom, onReset } = props;
  const ownRef = useRef<HTMLCanvasElement>(null);
  const ref = props.canvasRef ?? ownRef;
  const drag = useRef<Drag>(undefined);
  const theme = useSession((session) => session.theme);

  useEffect(() => {
    const canvas = ref.current as HTMLCanvasElement;
    let request = 0;
    const paint = (): void => {
      request = 0;
      const [width, height] = [size.width, size.height].map((side) => Math.round(side * devicePixelRatio));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      const pen = canvas.getContext('2d') as Pen;
      pen.reset();
      pen.scale(devicePixelRatio, devicePixelRatio);
      draw(pen, INKS[theme]);
    };
    const redraw = (): void => {
      request ||= requestAnimationFrame(paint);
    };
    figureParts.set(canvas, draw);
    redraw();
    const unfollow = follow?.(redraw);
    return () => {
      unfollow?.();
      cancelAnimationFrame(request);
    };
  }, [ref, draw, follow, theme, size.width, size.height]);

  useEffect(() => {
    const canvas = ref.current;
    if (!canvas || !onZoom) return undefined;
    // React's own wheel listener is passive, and could not keep a pinch from zooming the page.
    const listener = (event: WheelEvent): void => {
      event.preventDefault();
      onZoom(pixelOf(canvas, event), Math.exp(event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    };
    canvas.addEventListener('wheel', listener, { passive: false });
    return () => canvas.removeEventListener('wheel', listener);
  }, [ref, onZoom]);

  const release = (): void => {
    drag.current?.end?.();
    drag.current = undefined;
  };

  return (
    <canvas
      ref={ref}
      role="img"
      aria-label={label}
      data-figure
      data-frame={frame && JSON.stringify(frame)}
      style={{ width: size.width, height: size.height }}
      onPointerDownCapture={(event) => {
        drag.current = onPress?.(pixelOf(event.currentTarget, event), event);
        if (!drag.current) return;
        // Keeps the press from the 3D view's camera.
        event.stopPropagation();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={(event) => {
        const pixel = pixelOf(event.currentTarget, event);
        drag.current?.move(pixel);
        const cursor = onHover?.(pixel);
        if (!drag.current && cursor) event.currentTarget.style.cursor = cursor;
      }}
      onPointerUp={release}
      onPointerCancel={release}
      onPointerLeave={onLeave}
      onDoubleClick={onReset}
      onContextMenu={(event) => event.preventDefault()}
    />
  );
}
