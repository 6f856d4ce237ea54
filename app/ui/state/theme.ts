import { createTheme } from '@mantine/core';
import { call } from './connection.ts';
import { useSession } from './session.ts';

const SMALL = { defaultProps: { size: 'xs' } };

export const THEME = createTheme({
  fontFamily: 'Inter, system-ui, sans-serif',
  headings: { fontWeight: '600' },
  defaultRadius: 6,
  primaryShade: { light: 7, dark: 7 },
  cursorType: 'pointer',
  respectReducedMotion: true,
  colors: {
    dark: [
      '#e6e9ef',
      '#c3c9d4',
      '#a3abba',
      '#737c8e',
      '#39404e',
      '#2c323e',
      '#232832',
      '#191c23',
      '#12141a',
      '#0c0e12',
    ],
  },
  components: {
    Button: SMALL,
    Checkbox: SMALL,
    NativeSelect: SMALL,
    SegmentedControl: SMALL,
    Slider: { defaultProps: { size: 'xs', label: null } },
    Switch: SMALL,
    TextInput: { defaultProps: { size: 'xs', inputWrapperOrder: ['label', 'input', 'error', 'description'] } },
    Tooltip: { defaultProps: { openDelay: 400, fz: 'xs' } },
    Modal: {
      defaultProps: { centered: true, transitionProps: { duration: 0 }, closeButtonProps: { 'aria-label': 'Close' } },
    },
    Menu: { defaultProps: { shadow: 'md', transitionProps: { duration: 0 } } },
  },
});

/** The choice is kept by the server, since the page's own storage is tied to a port that changes at every launch. */
export async function switchTheme(): Promise<void> {
  const theme = useSession.getState().theme === 'dark' ? 'light' : 'dark';
  useSession.setState({ theme });
  await call('app.setTheme', theme);
}

export async function restoreTheme(): Promise<void> {
  const { theme } = await call('app.welcome', null);
  if (theme) useSession.setState({ theme });
}
