import '@fontsource-variable/inter/index.css';
import '@fontsource-variable/jetbrains-mono/index.css';
import './styles/tokens.css';
import './styles/base.css';
import './styles/patterns.css';

import { mount } from 'svelte';
import { reportError } from '$lib/toasts.svelte';
import App from './shell/App.svelte';

// No failure is silent: whatever a screen does not handle itself is shown as a toast.
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  reportError(event.reason);
});

mount(App, { target: document.body });
