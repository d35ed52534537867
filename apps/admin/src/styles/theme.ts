import { type CSSVariablesResolver, createTheme } from '@mantine/core';

const closable = { defaultProps: { closeButtonProps: { 'aria-label': 'Close' } } };

export const theme = createTheme({
  primaryColor: 'hazel',
  primaryShade: 8,
  defaultRadius: 'md',
  fontFamily: 'system-ui, sans-serif',
  respectReducedMotion: true,
  colors: {
    hazel: [
      '#eef7f1',
      '#dceee2',
      '#b9dcc5',
      '#92c8a5',
      '#70b688',
      '#55a571',
      '#3f9460',
      '#2c7f4e',
      '#226a40',
      '#195332',
    ],
  },
  components: {
    Modal: closable,
    Drawer: { defaultProps: { ...closable.defaultProps, position: 'right' } },
    Notification: closable,
    Tooltip: { defaultProps: { openDelay: 400 } },
    Switch: { defaultProps: { withThumbIndicator: false } },
  },
});

/** The library's own greys and reds are too faint to read. */
export const colours: CSSVariablesResolver = () => ({
  variables: {},
  dark: {},
  light: {
    '--mantine-color-dimmed': '#5a636b',
    '--mantine-color-placeholder': '#6c757d',
    '--mantine-color-error': '#c02626',
    '--mantine-color-red-filled': '#c02626',
    '--mantine-color-red-text': '#b02323',
    '--mantine-color-red-light-color': '#9c1f1f',
    '--mantine-color-yellow-light-color': '#6b4a00',
  },
});
