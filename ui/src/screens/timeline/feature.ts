import ChartColumn from '@lucide/svelte/icons/chart-column';
import type { Feature } from '$lib/features';
import TimelineScreen from './TimelineScreen.svelte';

export default {
  screens: [
    {
      id: 'timeline',
      label: 'Timeline',
      icon: ChartColumn,
      group: 'Check',
      order: 20,
      component: TimelineScreen,
    },
  ],
} satisfies Feature;
