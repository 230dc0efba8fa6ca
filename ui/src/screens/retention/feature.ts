import Archive from '@lucide/svelte/icons/archive';
import type { Feature } from '$lib/features';
import RetentionScreen from './RetentionScreen.svelte';

export default {
  screens: [
    {
      id: 'retention',
      label: 'Retention',
      icon: Archive,
      group: 'Keep',
      order: 30,
      component: RetentionScreen,
    },
  ],
} satisfies Feature;
