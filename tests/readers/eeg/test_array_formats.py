import h5py
import numpy as np
import pytest
from scipy.io import savemat

from tests.readers.files import digits, edf_bytes, signal
from tfpeaks import InputError, read_eeg

X, Y = digits(400), digits(400, seed=1)
BOTH = np.array([Y, X])
LABELS = np.array(["C4", "C3"], dtype=object)


def test_the_same_values_give_the_same_samples_in_every_container(tmp_path):
    values = X + 0.1
    np.save(tmp_path / "night.npy", values)
    np.savetxt(tmp_path / "night.txt", values)
    savemat(tmp_path / "night.mat", {"data": values})
    for path in tmp_path.iterdir():
        assert read_eeg(path, sampling_rate=100).samples.tobytes() == values.tobytes()
    (tmp_path / "night.edf").write_bytes(edf_bytes(signal("C3", X)))
    assert np.array_equal(read_eeg(tmp_path / "night.edf").samples, X)


@pytest.mark.parametrize(
    "array", [BOTH, BOTH.T, BOTH.T.copy(), np.asfortranarray(BOTH), BOTH[np.newaxis]]
)
@pytest.mark.parametrize("dtype", ["<f8", ">f4", "<i2"])
def test_the_longer_side_of_an_array_is_time(tmp_path, array, dtype):
    np.save(tmp_path / "night.npy", array.astype(dtype))
    assert np.array_equal(read_eeg(tmp_path / "night.npy", 1, 100).samples, X)


@pytest.mark.parametrize(
    "array", [np.array([{}]), X + 1j, np.zeros((5, 4, 400)), np.zeros((100, 300)), X[:0]]
)
def test_other_arrays_are_refused_without_unpickling(tmp_path, array):
    np.save(tmp_path / "night.npy", array)
    with pytest.raises(InputError, match="shape"):
        read_eeg(tmp_path / "night.npy", 0, 100)


def test_an_array_is_not_allocated_on_the_word_of_its_header(tmp_path):
    with (tmp_path / "night.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="truncated"):
        read_eeg(tmp_path / "night.npy", sampling_rate=100)


MAT_FILES = {
    "DYNAM-O": {"data": X, "Fs": 100, "stage_times": [0, 2], "stage_vals": [5, 2]},
    "vectors": {"C4": Y, "C3": X[:, np.newaxis], "fs": np.uint8(100)},
    "times": {"C3": X, "t": np.arange(400) / 100},
    "matrix": {"data": BOTH.T, "labels": LABELS, "sampling_rate": 100.0},
    "padded labels": {"data": BOTH, "channels": ["C4-M1", "C3"], "srate": 100},
    "FieldTrip": {"data": {"trial": BOTH, "label": LABELS, "fsample": 100}},
    "EEGLAB": {
        "EEG": {
            "data": BOTH.astype(np.float32),
            "times": np.arange(400) * 10.0,
            "srate": 100,
            "chanlocs": np.array([("C4",), ("C3",)], dtype=[("labels", object)]),
        }
    },
}


@pytest.mark.parametrize("variables", MAT_FILES.values(), ids=MAT_FILES)
@pytest.mark.parametrize("compress", [False, True])
def test_matlab_files(tmp_path, variables, compress):
    savemat(tmp_path / "night.mat", variables, do_compression=compress)
    eeg = read_eeg(tmp_path / "night.mat", "C3")
    assert np.array_equal(eeg.samples, X)
    assert eeg.sampling_rate == 100


def test_version_4_is_read(tmp_path):
    savemat(tmp_path / "night.mat", {"C3": X, "Fs": 100}, format="4")
    assert np.array_equal(read_eeg(tmp_path / "night.mat").samples, X)


def save_hdf5(path, variables):
    """As MATLAB saves v7.3: transposed, text as UTF-16 codes, and cells as references."""

    def put(group, name, value):
        kind = "double"
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field in value:
                put(item, field, value[field])
        elif isinstance(value, list):
            cells = [put(group.file.require_group("#refs#"), text, text).ref for text in value]
            item, kind = group.create_dataset(name, data=[cells], dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, str):
            item, kind = (
                group.create_dataset(name, data=[[ord(c)] for c in value], dtype="u2"),
                "char",
            )
        elif isinstance(value, tuple):
            item = group.create_dataset(name, shape=value, dtype="f8", chunks=True)
        else:
            item = group.create_dataset(name, data=np.atleast_2d(value).T.astype(float))
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


@pytest.mark.parametrize(
    "variables",
    [
        {"C4": Y, "C3": X, "Fs": 100, "unit": "uV"},
        {"data": {"trial": BOTH, "label": ["C4", "C3"], "fsample": 100}},
        {"EEG": {"data": BOTH, "chanlocs": {"labels": ["C4", "C3"]}, "srate": 100}},
    ],
)
def test_version_7_3(tmp_path, variables):
    eeg = read_eeg(save_hdf5(tmp_path / "night.mat", variables), "C3")
    assert np.array_equal(eeg.samples, X)
    assert eeg.sampling_rate == 100


def test_version_7_3_is_refused_if_damaged_or_too_large(tmp_path, write):
    with pytest.raises(InputError, match="damaged"):
        read_eeg(write(b"MATLAB 7.3 MAT-file".ljust(600), "night.mat"))
    with pytest.raises(InputError, match="limit"):
        read_eeg(save_hdf5(tmp_path / "night.mat", {"EEG": {"data": (10**10, 2)}}))


def test_an_unknown_element_type_is_damage_and_no_crash(tmp_path):
    path = tmp_path / "night.mat"
    savemat(path, {"C3": X, "Fs": 100})
    doubles = np.array([9, X.nbytes], dtype="<u4").tobytes()
    path.write_bytes(path.read_bytes().replace(doubles, b"\xf0" + doubles[1:]))
    with pytest.raises(InputError, match="damaged"):
        read_eeg(path)


def test_text_without_a_shape_is_damage_and_no_crash(tmp_path):
    path = tmp_path / "night.mat"
    savemat(path, {"C3": X, "about": {"unit": "micro"}})
    shape = np.array([5, 8, 1, 5], dtype="<u4").tobytes()
    path.write_bytes(path.read_bytes().replace(shape, shape[:4] + b"\0" + shape[5:]))
    with pytest.raises(InputError, match="damaged"):
        read_eeg(path)
