import assert from 'node:assert/strict';
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { TestContext } from 'node:test';
import { remote } from 'webdriverio';
import { Display } from './display';
import { Page } from './page';
import { binary, eventually, freePort, root, stop } from './processes';

const SCREENSHOTS = join(root, 'tests/screenshots');

/** Starts the real app with no case and no settings, and cleans up when the test ends. */
export async function launch(test: TestContext, env: NodeJS.ProcessEnv = {}): Promise<App> {
  const folder = mkdtempSync(join(tmpdir(), 'tickmark-'));
  const app = new App(folder, await Display.start(join(folder, 'home')), env);
  test.after(async () => {
    await app.screenshot('last').catch(console.error);
    await app.quit();
    await app.display.stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  await app.restart();
  return app;
}

export class App extends Page {
  private driver?: ChildProcess;
  private session?: WebdriverIO.Browser;
  private size = { width: 1100, height: 700 };
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    /** A scratch folder for the test's files. */
    readonly folder: string,
    readonly display: Display,
    env: NodeJS.ProcessEnv,
  ) {
    super();
    const own = { TICKMARK_DATA_DIR: this.path('app'), TICKMARK_USER: 'auditor' };
    this.env = { ...display.env, TAURI_WEBVIEW_AUTOMATION: 'true', ...own, ...env };
  }

  get browser() {
    assert(this.session, 'the app is not running');
    return this.session;
  }

  /** The case that the app opens by itself. */
  get caseFile() {
    return this.path('app/My case.tickmark');
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Writes a scratch file, and returns its path. */
  write(name: string, content: string | Uint8Array): string {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** Runs the `tickmark` command in the scratch folder. */
  cli(...args: string[]) {
    return spawnSync(binary('tickmark'), args, {
      cwd: this.folder,
      env: this.env,
      encoding: 'utf8',
    });
  }

  /** Kills the app if it is running, and starts it with these arguments. */
  async restart(...args: string[]) {
    await this.quit();
    const port = await freePort();
    const options = [`--port=${port}`, '--host=127.0.0.1'];
    // It leads a process group, which takes the app with it when the test ends.
    this.driver = spawn('WebKitWebDriver', options, {
      env: this.env,
      detached: true,
      stdio: 'ignore',
    });
    await eventually(() => fetch(`http://127.0.0.1:${port}/status`));
    const capabilities = {
      'webkitgtk:browserOptions': { binary: binary('tickmark-desktop'), args },
      'wdio:enforceWebDriverClassic': true,
      timeouts: { script: 120_000, pageLoad: 120_000, implicit: 0 },
    } as WebdriverIO.Capabilities;
    this.session = await remote({
      hostname: '127.0.0.1',
      port,
      capabilities,
      logLevel: 'silent',
      waitforTimeout: 1000,
    });
    await this.see('Add evidence');
    await this.resize(this.size.width, this.size.height);
  }

  async quit() {
    const { driver } = this;
    this.driver = this.session = undefined;
    if (!driver?.pid) return;
    process.kill(-driver.pid, 'SIGKILL');
    await stop(driver);
  }

  async resize(width: number, height: number) {
    this.size = { width, height };
    const id = await this.focus();
    await this.display.xdotool('windowmove', id, 0, 0, 'windowsize', id, width, height);
    await this.display.parkPointer();
    await eventually(async () => assert.equal(await this.browser.execute(() => innerWidth), width));
  }

  /** Presses real keys, named as xdotool names them: `Tab`, `Down`, `ctrl+o`. */
  async press(...keys: string[]) {
    await this.focus();
    await this.display.xdotool('key', '--delay', 80, ...keys);
  }

  /** A real drag from another program, released over the window. */
  async drop(...paths: string[]) {
    await this.display.drag(paths, async () =>
      assert(await this.text('.veil'), 'the drag was not seen'),
    );
    await this.focus();
  }

  /** Answers the system's Open dialog with this title, for a file or a folder. */
  async chooseFile(title: string, path: string) {
    await this.display.answerDialog(title, 'ctrl+l', path);
    await this.focus();
  }

  /** Answers the system's Save dialog with this title. */
  async saveFile(title: string, path: string) {
    await this.display.answerDialog(title, 'ctrl+a', path);
    await this.focus();
  }

  /** Writes `tests/screenshots/NAME.png`. */
  async screenshot(name: string) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    await this.display.photograph(
      join(SCREENSHOTS, `${name}.png`),
      this.size.width,
      this.size.height,
    );
  }

  /** Writes `NAME-light.png` and `NAME-dark.png`. */
  async screenshots(name: string) {
    for (const theme of ['dark', 'light'] as const) {
      await this.setTheme(theme);
      await this.settle();
      await this.screenshot(`${name}-${theme}`);
    }
  }

  private focus() {
    return this.display.focus(' Tickmark$');
  }
}
