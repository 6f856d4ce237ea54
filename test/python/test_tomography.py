import numpy as np

import helmwave
from support import Case, main


class FirstArrivals(Case):
    def test_times_in_a_gradient_give_the_gradient_back(self):
        shots, stations = np.linspace(0, 200, 5), np.linspace(5, 195, 20)
        vp = np.repeat(600 + 12 * np.arange(0, 101, 2.0)[:, None], 101, axis=1)
        job = {
            "model": {"vp": {"values": vp, "spacing": 2}},
            "sources": {"grid": {"x": shots, "z": 0}},
            "receivers": {"grid": {"x": stations, "z": 0}},
        }
        exact = np.arcsinh(np.abs(stations - shots[:, None]) / 100) / 6
        np.testing.assert_allclose(helmwave.traveltimes(job, spacing=2, out="picks.sgt"), exact, rtol=0.005)

        result = helmwave.tomography("picks.sgt", spacing=4)
        np.testing.assert_allclose(result.predicted, exact[result.source, result.receiver], atol=result.errors[0])
        np.testing.assert_allclose(result.model[:15, 25], 600 + 12 * result.model.coordinates["z"][:15], rtol=0.02)
        again = helmwave.traveltimes({**job, "model": {"vp": result.model}}, spacing=2)
        np.testing.assert_allclose(again, exact, rtol=0.01)

    def test_a_missing_file_is_bad_input(self):
        with self.assertRaisesRegex(helmwave.InputError, "absent.sgt"):
            helmwave.tomography("absent.sgt")


if __name__ == "__main__":
    main(globals())
