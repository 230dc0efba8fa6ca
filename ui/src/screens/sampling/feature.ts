import Dices from '@lucide/svelte/icons/dices';
import type { Feature } from '$lib/features';
import SamplingScreen from './SamplingScreen.svelte';

export default {
  screens: [
    {
      id: 'sampling',
      label: 'Sampling',
      icon: Dices,
      group: 'Review',
      order: 30,
      component: SamplingScreen,
    },
  ],
} satisfies Feature;
