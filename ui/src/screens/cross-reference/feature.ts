import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
import type { Feature } from '$lib/features';
import CrossReferenceScreen from './CrossReferenceScreen.svelte';

export default {
  screens: [
    {
      id: 'cross-reference',
      label: 'Cross-reference',
      icon: ArrowLeftRight,
      group: 'Review',
      order: 40,
      component: CrossReferenceScreen,
    },
  ],
} satisfies Feature;
