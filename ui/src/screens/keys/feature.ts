import KeyRound from '@lucide/svelte/icons/key-round';
import type { Feature } from '$lib/features';
import FindingRemedy from './FindingRemedy.svelte';
import KeyOffer from './KeyOffer.svelte';
import KeysScreen from './KeysScreen.svelte';

export default {
  screens: [
    { id: 'keys', label: 'Keys', icon: KeyRound, group: 'Check', order: 30, component: KeysScreen },
  ],
  banners: [KeyOffer],
  findingActions: [FindingRemedy],
} satisfies Feature;
