import FileCheck from '@lucide/svelte/icons/file-check';
import type { Feature } from '$lib/features';
import EvidenceScreen from './EvidenceScreen.svelte';
import WorstVerdict from './WorstVerdict.svelte';

export default {
  screens: [
    {
      id: 'evidence',
      label: 'Evidence',
      icon: FileCheck,
      group: 'Check',
      order: 10,
      component: EvidenceScreen,
      badge: WorstVerdict,
    },
  ],
} satisfies Feature;
