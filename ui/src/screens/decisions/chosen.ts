import type { EventGroup, GroupBy } from '$lib/bindings';
import { Remembered } from '$lib/remembered.svelte';

export type Tab = 'packs' | 'groups' | 'policies';

export const chosenTab = new Remembered<Tab>();
export const chosenDecision = new Remembered<{ format: string; id: string }>();
export const chosenGroup = new Remembered<EventGroup>();
export const chosenGrouping = new Remembered<GroupBy>();
