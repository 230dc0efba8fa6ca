import ListChecks from '@lucide/svelte/icons/list-checks';
import type { Feature } from '$lib/features';
import ControlsScreen from './ControlsScreen.svelte';

export default {
  screens: [
    {
      id: 'controls',
      label: 'Controls',
      icon: ListChecks,
      group: 'Report',
      order: 10,
      component: ControlsScreen,
    },
  ],
} satisfies Feature;
