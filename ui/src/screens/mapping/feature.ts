import Waypoints from '@lucide/svelte/icons/waypoints';
import type { Feature } from '$lib/features';
import MappingScreen from './MappingScreen.svelte';
import OpenMapping from './OpenMapping.svelte';

export default {
  screens: [
    {
      id: 'mapping',
      label: 'Mapping',
      icon: Waypoints,
      group: 'Check',
      order: 40,
      component: MappingScreen,
    },
  ],
  findingActions: [OpenMapping],
} satisfies Feature;
