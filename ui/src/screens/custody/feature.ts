import ScrollText from '@lucide/svelte/icons/scroll-text';
import type { Feature } from '$lib/features';
import CustodyScreen from './CustodyScreen.svelte';

export default {
  screens: [
    {
      id: 'custody',
      label: 'Custody',
      icon: ScrollText,
      group: 'Keep',
      order: 10,
      component: CustodyScreen,
    },
  ],
} satisfies Feature;
