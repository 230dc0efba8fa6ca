import FileText from '@lucide/svelte/icons/file-text';
import type { Feature } from '$lib/features';
import ReportsScreen from './ReportsScreen.svelte';
import VerificationButton from './VerificationButton.svelte';

export default {
  screens: [
    {
      id: 'reports',
      label: 'Reports',
      icon: FileText,
      group: 'Report',
      order: 20,
      component: ReportsScreen,
    },
  ],
  verdictActions: [VerificationButton],
} satisfies Feature;
