import Send from '@lucide/svelte/icons/send';
import type { Feature } from '$lib/features';
import ForwardingScreen from './ForwardingScreen.svelte';

export default {
  screens: [
    {
      id: 'forwarding',
      label: 'Forwarding',
      icon: Send,
      group: 'Keep',
      order: 40,
      component: ForwardingScreen,
    },
  ],
} satisfies Feature;
