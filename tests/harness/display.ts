import assert from 'node:assert/strict';
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { eventually, firstLine, hasEnded, root, stop } from './processes';

const run = promisify(execFile);

/** An X display of the test's own, with the mouse, keyboard and clipboard of a real desktop. */
export class Display {
  private constructor(
    private readonly server: ChildProcess,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  /** `home` takes the place of the user's folders, so that a test reads and leaves nothing there. */
  static async start(home: string): Promise<Display> {
    const options = [
      '-displayfd',
      '1',
      '-screen',
      '0',
      '1920x1080x24',
      '-nolisten',
      'tcp',
      '-noreset',
    ];
    const server = spawn('Xvfb', options, { stdio: ['ignore', 'pipe', 'ignore'] });
    return new Display(server, {
      ...process.env,
      DISPLAY: `:${await firstLine(server)}`,
      GDK_BACKEND: 'x11',
      GSETTINGS_BACKEND: 'memory',
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
      // In a bare C locale, xdotool cannot read the window's title.
      LC_ALL: 'C.UTF-8',
      NO_AT_BRIDGE: '1',
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      XDG_CACHE_HOME: join(home, 'cache'),
      XDG_CONFIG_HOME: join(home, 'config'),
      XDG_DATA_HOME: join(home, 'data'),
    });
  }

  async xdotool(...args: (string | number)[]): Promise<string> {
    return (await run('xdotool', args.map(String), { env: this.env })).stdout.trim();
  }

  /** Waits for a window whose title matches, and gives it the keyboard. */
  focus(title: string): Promise<string> {
    return eventually(async () => {
      const [id = ''] = (await this.xdotool('search', '--onlyvisible', '--name', title)).split(
        '\n',
      );
      await this.xdotool('windowfocus', id);
      return id;
    });
  }

  /** Drags files from another program, and lets go once `isOver` stops throwing. */
  async drag(paths: string[], isOver: () => Promise<void>) {
    const source = await this.otherProgram('drag', ...paths);
    try {
      await this.xdotool('mousemove', 10, 10, 'sleep', 0.2, 'mousedown', 1, 'sleep', 0.2);
      for (const step of [20, 35, 100, 200, 300])
        await this.xdotool('mousemove', step, step, 'sleep', 0.1);
      let wobble = 0;
      await eventually(async () => {
        await this.xdotool('mousemove', 400 + (++wobble % 2), 300);
        await isOver();
      });
      await this.xdotool('sleep', 0.3, 'mouseup', 1);
      await eventually(() => assert(hasEnded(source), 'the drag never ended'));
      await this.parkPointer();
    } finally {
      await stop(source);
    }
  }

  /** Keeps `text` on the clipboard while `paste` runs. */
  async withClipboard(text: string, paste: () => Promise<void>) {
    const owner = await this.otherProgram('copy', text);
    await paste().finally(() => stop(owner));
  }

  /** Types a path into the system's file dialog with this title. */
  async answerDialog(title: string, shortcut: 'ctrl+l' | 'ctrl+a', path: string) {
    const pattern = `^${title}$`;
    const isOpen = () =>
      this.xdotool('search', '--onlyvisible', '--name', pattern).then(Boolean, () => false);
    await this.focus(pattern);
    await this.xdotool('sleep', 0.5, 'key', shortcut, 'sleep', 0.3, 'type', '--delay', 15, path);
    // The dialog ignores Return until it has looked at the folder.
    await eventually(async () => {
      await sleep(700);
      if (!(await isOpen())) return;
      await this.xdotool('key', 'Return');
      assert.fail(`the dialog "${title}" did not accept ${path}`);
    });
  }

  async parkPointer() {
    await this.xdotool('mousemove', 1919, 1079);
  }

  /** Photographs the top left of the screen, native dialogs included. */
  async photograph(file: string, width: number, height: number) {
    const crop = ['-crop', `${width}x${height}+0+0`, '+repage'];
    await run('import', ['-silent', '-window', 'root', ...crop, file], { env: this.env });
  }

  stop() {
    return stop(this.server);
  }

  private async otherProgram(...args: string[]): Promise<ChildProcess> {
    // Debian's own Python is the one that has the GTK bindings.
    const script = join(root, 'tests/harness/desktop.py');
    const child = spawn('/usr/bin/python3', [script, ...args], {
      env: this.env,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    await firstLine(child);
    return child;
  }
}
