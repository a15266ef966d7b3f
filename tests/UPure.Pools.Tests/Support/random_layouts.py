"""Composes labeled collections at random, and reads what has become of them as their owners' loaders would.

Each image holds its own number in its first two pixels, so the truth needs no help from the code under test.
"""
import io, json, os, pickle, random, shutil, tarfile, xml.etree.ElementTree as xml
from pathlib import Path
import numpy as np, pandas as pd, pyarrow as pa, pyarrow.parquet as pq, webdataset
from PIL import Image

label_of = lambda n: (n * 7 + n // 3) % 5


def pixels(n):
    values = np.random.default_rng(n).integers(0, 256, (12, 12, 3), 'u1')
    values[0, :2] = [[n % 256], [n // 256]]
    return values


def mask(n):
    values = np.zeros((12, 12), 'u1')
    values.flat[:8] = np.unpackbits(np.uint8(n))
    return values


def encoded(values):
    Image.fromarray(values).save(file := io.BytesIO(), 'PNG')
    return file.getvalue()


def number(image):
    values = np.asarray(Image.open(io.BytesIO(image)) if isinstance(image, bytes) else image)
    return int(values[0, 0, 0]) + 256 * int(values[0, 1, 0])


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


STEMS = {
    'padded': lambda n, at: f'{n:06}', 'number': lambda n, at: f'{n}', 'again': lambda n, at: f'im_{at}',
    'spaces': lambda n, at: f'my café ({n})', 'dots': lambda n, at: f'cam{n % 3}.{n}.v2', 'hash': lambda n, at: f'{n * 2654435761 % 2**32:x}z',
    'own folder': lambda n, at: f'case{n}/image',
}
CELLS = {
    'path': lambda path: path, 'name': lambda path: path.split('/', 2)[-1] if 'case' in path else os.path.basename(path),
    'windows': lambda path: 'D:\\data\\' + path.replace('/', '\\'), 'upper': str.upper, 'dot': lambda path: './' + path,
    'stem': lambda path: os.path.splitext(CELLS['name'](path))[0],
}
frame = lambda files, labels: pd.DataFrame({'file': files, 'label': labels})
pairs = lambda table: list(zip(table['file'], table['label']))
text = dict(dtype={'file': str})
load = lambda path: json.loads(path.read_text())

# The extension, a writer and a reader of (file, label) pairs.
LISTS = {
    'csv': ('csv', lambda p, f, l: frame(f, l).to_csv(p), lambda p: pairs(pd.read_csv(p, **text))),
    'excel': ('csv', lambda p, f, l: frame(f, l)[['label', 'file']].to_csv(p, sep=';', index=False, encoding='utf-8-sig', quoting=1, lineterminator='\r\n'),
              lambda p: pairs(pd.read_csv(p, sep=';', **text))),
    'utf-16': ('tsv', lambda p, f, l: frame(f, l).to_csv(p, sep='\t', index=False, encoding='utf-16'), lambda p: pairs(pd.read_csv(p, sep='\t', encoding='utf-16', **text))),
    'spaced': ('txt', lambda p, f, l: put(p, ''.join(f'{a} {b}\n' for a, b in zip(f, l))), lambda p: [line.rsplit(' ', 1) for line in p.read_text().splitlines()]),
    'lines': ('jsonl', lambda p, f, l: frame(f, l).to_json(p, orient='records', lines=True), lambda p: pairs(pd.read_json(p, lines=True, **text))),
    **{orient: ('json', lambda p, f, l, o=orient: frame(f, l).to_json(p, orient=o), lambda p, o=orient: pairs(pd.read_json(p, orient=o, **({} if o == 'table' else text))))
       for orient in ('columns', 'records', 'index', 'split', 'table')},
    'parallel': ('json', lambda p, f, l: put(p, json.dumps({'meta': {'file': f, 'label': l}}, indent=1)), lambda p: zip(*load(p)['meta'].values(), strict=True)),
    'map': ('json', lambda p, f, l: put(p, json.dumps(dict(zip(f, l)))), lambda p: load(p).items()),
    'coco': ('json', lambda p, f, l: put(p, json.dumps({
        'images': [{'id': at, 'file_name': a} for at, a in enumerate(f)], 'categories': [{'id': c} for c in range(5)],
        'annotations': [{'id': 900 + at, 'image_id': at, 'category_id': b} for at, b in enumerate(l)][::-1]})),
        lambda p: [({i['id']: i['file_name'] for i in load(p)['images']}[a['image_id']], a['category_id']) for a in load(p)['annotations']]),
    'parquet': ('parquet', lambda p, f, l: frame(f, l).to_parquet(p), lambda p: pairs(pd.read_parquet(p))),
}

# These cannot follow their images, so the only right answer is to say so.
UNFOLLOWED = {
    'pickle': ('pkl', lambda p, f, l: put(p, pickle.dumps(list(zip(f, l)))), lambda p: pickle.loads(p.read_bytes())),
    'yaml': ('yaml', lambda p, f, l: put(p, ''.join(f'{a}: {b}\n' for a, b in zip(f, l))), lambda p: [line.rsplit(': ', 1) for line in p.read_text().splitlines()]),
    'cvat': ('xml', lambda p, f, l: put(p, '<all>' + ''.join(f'<image name="{a}" label="{b}"/>' for a, b in zip(f, l)) + '</all>'),
             lambda p: [(i.get('name'), i.get('label')) for i in xml.parse(p).getroot()]),
    'strings': ('npy', lambda p, f, l: np.save(p, np.array(list(zip(f, l)))), lambda p: np.load(p).tolist()),
    'two files': ('txt', lambda p, f, l: (put(p, '\n'.join(f)), put(p.with_suffix('.y'), '\n'.join(map(str, l)))),
                  lambda p: zip(p.read_text().splitlines(), p.with_suffix('.y').read_text().split(), strict=True)),
}
BESIDE = {
    'none': None, 'masks': lambda path: 'masks' + path[6:-4] + '.png', 'suffix': lambda path: path[:-4] + '_mask.png',
    'unnamed': lambda path: 'drawn' + path[6:-4] + '.png', 'yolo': lambda path: 'labels' + path[6:-4] + '.txt',
    'voc': lambda path: 'Annotations' + path[6:-4] + '.xml', 'caption': lambda path: path[:-4] + '.txt',
}


class Files:
    def __init__(self, pick):
        self.stem, self.cell, self.beside = pick(list(STEMS)), pick(list(CELLS)), pick(list(BESIDE))
        self.list, self.packed = pick([*LISTS, *LISTS, *UNFOLLOWED]), pick(['', '', 'zip', 'tar', 'gztar'])
        self.follows = self.list in LISTS and not (self.cell == 'stem' and self.list == 'spaced' and self.stem == 'spaces')

    def annotation(self, n, path):
        return {'txt': f'{n} 0.5 0.5 0.2 0.2'.encode(), 'png': encoded(mask(n)),
                'xml': f'<a><filename>{os.path.basename(path)}</filename><n>{n}</n></a>'.encode()}[BESIDE[self.beside](path)[-3:]]

    def write(self, root, splits):
        extension, write, _ = {**LISTS, **UNFOLLOWED}[self.list]
        for split, numbers in splits.items():
            paths = [f'images/{split}/{STEMS[self.stem](n, at)}.jpg' for at, n in enumerate(numbers)]
            for n, path in zip(numbers, paths):
                put(root / path, encoded(pixels(n)))
                if BESIDE[self.beside]:
                    put(root / BESIDE[self.beside](path), self.annotation(n, path))
            write(root / f'{split}.{extension}', [CELLS[self.cell](path) for path in paths], [label_of(n) for n in numbers])
        if self.packed:
            archive = shutil.make_archive(f'{root}-packed', self.packed, root)
            shutil.rmtree(root), root.mkdir(), shutil.move(archive, root)

    def read(self, root, split):
        if self.packed:
            shutil.unpack_archive(next(root.glob('in-*')), root := root.with_name('unpacked'))
        extension, _, read = {**LISTS, **UNFOLLOWED}[self.list]
        images = [path.relative_to(root).as_posix() for path in (root / 'images' / split).rglob('*.*g') if '_mask' not in path.name]
        by_cell = {CELLS[self.cell](path).lower(): path for path in images}
        samples = [(by_cell[cell.lower()], label) for cell, label in read(root / f'{split}.{extension}')]
        assert len(samples) == len(images)
        if BESIDE[self.beside]:
            for path in images:
                assert (root / BESIDE[self.beside](path)).read_bytes() == self.annotation(number((root / path).read_bytes()), path)
            assert sum(path.is_file() for path in root.glob(f'*/{split}/**/*')) == 2 * len(images)
        return [(number((root / path).read_bytes()), int(label)) for path, label in samples]


class Arrays:
    LABELS = {
        'plain': (np.array, lambda y: y), 'one-hot': (lambda y: np.asfortranarray(np.eye(5, dtype='f4')[y]), lambda y: y.argmax(1)),
        'text': (lambda y: np.array(y).astype(str), lambda y: y),
    }

    def __init__(self, pick):
        self.kind, self.labels, self.masks = pick(['npz', 'npy', 'csv', 'txt', 'json', 'index']), pick(list(self.LABELS)), pick([True, False])
        self.follows = self.kind != 'index'

    def write(self, root, splits):
        root.mkdir(parents=True)
        arrays = {}
        for split, numbers in splits.items():
            y = [label_of(n) for n in numbers]
            arrays[f'x_{split}'] = np.stack([pixels(n) for n in numbers])
            arrays.update({f'masks_{split}': np.stack([mask(n) for n in numbers])} if self.masks else {})
            if self.kind in ('npz', 'npy'):
                arrays[f'y_{split}'] = self.LABELS[self.labels][0](y)
            else:
                table = pd.DataFrame({'row': range(len(y)), 'label': y})
                put(root / f'{split}_labels.{self.kind.replace("index", "csv")}', {
                    'csv': table[['label']].to_csv(), 'txt': '\n'.join(map(str, y)), 'json': json.dumps(y), 'index': table[::-1].to_csv(index=False)}[self.kind])
        np.savez(root / 'data.npz', **arrays) if self.kind == 'npz' else [np.save(root / name, array) for name, array in arrays.items()]

    def read(self, root, split):
        get = lambda name: np.load(root / 'data.npz')[f'{name}_{split}'] if self.kind == 'npz' else np.load(root / f'{name}_{split}.npy')
        numbers, path = [number(image) for image in get('x')], root / f'{split}_labels.{self.kind.replace("index", "csv")}'
        assert not self.masks or [m.tolist() for m in get('masks')] == [mask(n).tolist() for n in numbers]
        y = {'csv': lambda: pd.read_csv(path).label, 'txt': lambda: path.read_text().split(), 'json': lambda: load(path),
             'index': lambda: pd.read_csv(path).sort_values('row').label}.get(self.kind, lambda: self.LABELS[self.labels][1](get('y')))()
        return list(zip(numbers, map(int, y), strict=True))


class Tables:
    follows = True

    def __init__(self, pick):
        self.kind, self.masks, self.dots = pick(['shard', 'img2dataset', 'parquet']), pick([True, False]), pick([True, False])
        self.dots &= self.kind == 'shard' and not self.masks

    def write(self, root, splits):
        root.mkdir(parents=True)
        for split, numbers in splits.items():
            rows = [{'png': encoded(pixels(n)), 'cls': label_of(n), **({'mask.png': encoded(mask(n))} if self.masks else {})} for n in numbers]
            keys = [f'cam{n % 2}.{n:03}' if self.dots else f'{n:09}' for n in numbers]
            if self.kind == 'parquet':
                pq.write_table(pa.Table.from_pylist(rows + [{}]), root / f'{split}.parquet', row_group_size=7)
                continue
            with webdataset.TarWriter(str(root / f'{split}-000.tar')) as shard:
                [shard.write({'__key__': key, **row}) for key, row in zip(keys, rows)]
            if self.kind == 'img2dataset':
                pq.write_table(pa.table({'key': keys, 'n': numbers}), root / f'{split}-000.parquet')
                put(root / f'{split}-000_stats.json', json.dumps({'count': len(keys) + 2, 'successes': len(keys)}))

    def read(self, root, split):
        if self.kind == 'parquet':
            *rows, failed = pd.read_parquet(root / f'{split}.parquet').to_dict('records')
            assert failed['png'] is None
        elif self.dots:
            with tarfile.open(root / f'{split}-000.tar') as shard:
                files = {member.name: shard.extractfile(member).read() for member in shard}
            rows = [{'png': files[key + 'png'], 'cls': files[key + 'cls']} for key in {name[:-3] for name in files}]
        else:
            rows = list(webdataset.WebDataset(str(root / f'{split}-000.tar'), shardshuffle=False))
        numbers = [number(row['png']) for row in rows]
        assert not self.masks or [row['mask.png'] for row in rows] == [encoded(mask(n)) for n in numbers]
        if self.kind == 'img2dataset':
            assert pd.read_parquet(root / f'{split}-000.parquet').n.tolist() == numbers
            assert load(root / f'{split}-000_stats.json') == {'count': len(rows) + 2, 'successes': len(rows)}
        return [(n, int(row['cls'])) for n, row in zip(numbers, rows)]


def compose(seed):
    draw = random.Random(seed)
    layout, numbers = draw.choice([Files] * 5 + [Arrays, Tables])(draw.choice), draw.sample(range(1, 250), 72)
    sizes = draw.choice([{'data': 24}, {'train': 20, 'test': 20}, {'train': 24, 'val': 9, 'test': 12}])
    return layout, {split: numbers[24 * at:][:size] for at, (split, size) in enumerate(sizes.items())}


def write(seeds):
    for seed in seeds:
        layout, splits = compose(seed)
        layout.write(Path(f'{seed}/in'), splits)


def check(seeds):
    """Prints a line for each output that is wrong though verified, or unverified though it could have followed."""
    for seed in seeds:
        (layout, splits), result = compose(seed), load(Path(f'{seed}/result.json'))
        try:
            assert not (result['doubts'] and layout.follows), result['doubts']
            for split, numbers in splits.items() if not result['doubts'] else []:
                assert sorted(layout.read(Path(f'{seed}/out'), split)) == sorted((n, label_of(n)) for n in numbers if n not in result['dropped'])
        except Exception as fault:
            print(seed, vars(layout), list(splits), repr(fault)[:300])
