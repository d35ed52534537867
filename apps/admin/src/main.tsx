import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './styles/shell.css';
import './styles/forms.css';
import './styles/views.css';
import { MantineProvider } from '@mantine/core';

import { Notifications } from '@mantine/notifications';
import { QueryClientProvider } from '@tanstack/react-query';
import { setNonce } from 'get-nonce';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { queryClient } from './api/queries.js';
import { Shell } from './app/shell.js';
import { guardNavigation } from './app/unsaved.js';
import { Session } from './session/session.js';
import { colours, theme } from './styles/theme.js';

// The libraries mark their style elements with it, as the page's policy demands.
const nonce = document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')?.nonce ?? '';
setNonce(nonce);

createRoot(document.getElementById('app')!).render(
  <MantineProvider
    theme={theme}
    cssVariablesResolver={colours}
    forceColorScheme="light"
    getStyleNonce={() => nonce}
  >
    <QueryClientProvider client={queryClient}>
      <Router base="/admin" aroundNav={guardNavigation}>
        <Notifications position="bottom-right" limit={3} autoClose={6000} />
        <Session>
          <Shell />
        </Session>
      </Router>
    </QueryClientProvider>
  </MantineProvider>,
);
