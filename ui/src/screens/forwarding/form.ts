import type { Auth, Destination, Protocol } from '$lib/bindings';

export const KINDS: Record<Protocol['kind'], { label: string; url: string; secret: string }> = {
  splunk: { label: 'Splunk HEC', url: 'https://splunk.example.com:8088', secret: 'HEC token' },
  elasticsearch: { label: 'Elasticsearch', url: 'https://es.example.com:9200', secret: 'Secret' },
  sentinel: {
    label: 'Microsoft Sentinel',
    url: 'https://NAME.REGION.ingest.monitor.azure.com',
    secret: 'Client secret',
  },
  cef_webhook: { label: 'CEF webhook', url: 'https://siem.example.com/cef', secret: 'Secret' },
  json_webhook: { label: 'JSON webhook', url: 'https://siem.example.com/hook', secret: 'Secret' },
};

/** `detail` labels the one more thing that a way of signing in needs. */
export const AUTHS: Record<Auth['kind'], { label: string; detail?: string }> = {
  none: { label: 'None' },
  bearer: { label: 'Bearer token' },
  api_key: { label: 'API key' },
  basic: { label: 'User and password', detail: 'User' },
  header: { label: 'A header', detail: 'Header name' },
  query: { label: 'A query parameter', detail: 'Parameter name' },
};

export function optionsOf<Key extends string>(table: Record<Key, { label: string }>) {
  return (Object.keys(table) as Key[]).map((value) => ({ value, label: table[value].label }));
}

/** Every kind's fields side by side, so that changing the kind keeps what was typed. */
export function formOf(destination?: Destination) {
  const protocol = destination?.protocol;
  const auth = protocol && 'auth' in protocol ? protocol.auth : undefined;
  const sentinel = protocol?.kind === 'sentinel' ? protocol : undefined;
  return {
    name: destination?.name ?? '',
    url: destination?.endpoint.url ?? '',
    ca: destination?.endpoint.ca ?? null,
    findingsOnly: destination?.findings_only ?? false,
    kind: protocol?.kind ?? 'splunk',
    auth: auth?.kind ?? 'none',
    authDetail: auth?.kind === 'basic' ? auth.user : auth && 'name' in auth ? auth.name : '',
    index: (protocol && 'index' in protocol && protocol.index) || '',
    acknowledge: protocol?.kind === 'splunk' && protocol.acknowledge,
    tokenUrl: sentinel?.token_url ?? '',
    clientId: sentinel?.client_id ?? '',
    scope: sentinel?.scope ?? 'https://monitor.azure.com/.default',
    rule: sentinel?.rule ?? '',
    stream: sentinel?.stream ?? '',
  };
}

type Form = ReturnType<typeof formOf>;

export function destinationOf(form: Form): Destination {
  return {
    name: form.name.trim(),
    endpoint: { url: form.url.trim(), ca: form.ca },
    protocol: protocolOf(form),
    findings_only: form.findingsOnly,
  };
}

function protocolOf(form: Form): Protocol {
  const { kind } = form;
  switch (kind) {
    case 'splunk':
      return { kind, index: form.index.trim() || null, acknowledge: form.acknowledge };
    case 'elasticsearch':
      return { kind, index: form.index.trim(), auth: authOf(form) };
    case 'sentinel':
      return {
        kind,
        token_url: form.tokenUrl.trim(),
        client_id: form.clientId.trim(),
        scope: form.scope.trim(),
        rule: form.rule.trim(),
        stream: form.stream.trim(),
      };
    default:
      return { kind, auth: authOf(form) };
  }
}

function authOf({ auth: kind, authDetail }: Form): Auth {
  if (kind === 'basic') return { kind, user: authDetail.trim() };
  return kind === 'header' || kind === 'query' ? { kind, name: authDetail.trim() } : { kind };
}
