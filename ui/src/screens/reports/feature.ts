import FileText from '@lucide/svelte/icons/file-text';
import type { Feature } from '$lib/features';
import ReportsScreen from './ReportsScreen.svelte';
import SignedReports from './SignedReports.svelte';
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
  banners: [SignedReports],
  verdictActions: [VerificationButton],
} satisfies Feature;
