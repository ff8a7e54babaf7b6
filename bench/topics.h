#pragma once

#include "bench/trial.h"

// Each prints its tables.
namespace boresight::bench {

void realClips(const Settings& settings);
void simulatedFlights(const Settings& settings);
void realRigs(const Settings& settings);
void flawedFlights(const Settings& settings);
void clockDeviations(const Settings& settings);
void poseCovariance(const Settings& settings);
void assumedCovariance(const Settings& settings);
void frontendSpeed(const Settings& settings);
void twoThreads(const Settings& settings);
void heapUse(const Settings& settings);
void growth(const Settings& settings);
void mapGrowth(const Settings& settings);
void loopClosure(const Settings& settings);
void darkness(const Settings& settings);
void slamSavings(const Settings& settings);
void stereoOdometry(const Settings& settings);
void largeBag(const Settings& settings);
void prediction(const Settings& settings);
void whiteWall(const Settings& settings);
void corridor(const Settings& settings);
void richScene(const Settings& settings);
void conditioningSpeed(const Settings& settings);
void baroModels(const Settings& settings);
void thermalFlights(const Settings& settings);
void scaling(const Settings& settings);
void liveWindow(const Settings& settings);
void liveLongLog(const Settings& settings);
void searchFromBad(const Settings& settings);
void realCalibrations(const Settings& settings);
void calibrationSpeed(const Settings& settings);
void simulatedTargets(const Settings& settings);
void simulatedDeviations(const Settings& settings);
void flightFromNoRig(const Settings& settings);
void flightDeviations(const Settings& settings);
void batchRanking(const Settings& settings);
void batchGrowth(const Settings& settings);
void cleanDoctor(const Settings& settings);
void imuSpeed(const Settings& settings);
void simulatedImu(const Settings& settings);
void imuDeviations(const Settings& settings);

}  // namespace boresight::bench
