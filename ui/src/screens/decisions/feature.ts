import Scale from '@lucide/svelte/icons/scale';
import type { Feature } from '$lib/features';
import DecisionButton from './DecisionButton.svelte';
import DecisionsScreen from './DecisionsScreen.svelte';

export default {
  screens: [
    {
      id: 'decisions',
      label: 'Decisions',
      icon: Scale,
      group: 'Review',
      order: 10,
      component: DecisionsScreen,
    },
  ],
  verdictActions: [DecisionButton],
} satisfies Feature;
