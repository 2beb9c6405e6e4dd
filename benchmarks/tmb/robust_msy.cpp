// robust_msy's assessment (Wilberg et al. 2019, Appendix A) as a TMB template, with the same parameters.
// It takes a row for every year, and one SD for each series. Sex 0 is female and 1 is male.
#include <TMB.hpp>

template <class Type>
Type normal_misfit(Type error, Type sd) {
  return log(sd) + error * error / (2 * sd * sd);
}

template <class Type>
Type caught(Type f, Type m) {  // A4
  return f / (f + m) * (1 - exp(-f - m));
}

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_MATRIX(observed);      // year by series; 0 where there is no value
  DATA_IVECTOR(kind);         // of each series: 0 catch, 1 recruits, 2 adults
  DATA_IVECTOR(sex);          // 2 for both
  DATA_IVECTOR(lognormal);
  DATA_VECTOR(sd);
  DATA_VECTOR(catchability);  // 0 where it is estimated
  DATA_VECTOR(timing);
  DATA_IVECTOR(penalised);    // of each year: whether it lacks catch by sex
  DATA_SCALAR(m);
  DATA_SCALAR(eta);
  DATA_SCALAR(kappa);
  DATA_SCALAR(female_share);
  DATA_SCALAR(ratio_mean);
  DATA_SCALAR(ratio_sd);
  DATA_SCALAR(typical_catch);

  PARAMETER(log_alpha);
  PARAMETER(crowding);
  PARAMETER(log_recruitment_sd);
  PARAMETER(log_first_adults);
  PARAMETER_VECTOR(log_recruits);
  PARAMETER_VECTOR(log_f_female);
  PARAMETER_VECTOR(log_f_male);

  int years = observed.rows();
  matrix<Type> f(years, 2), recruits(log_recruits.size(), 2), adults(years + 1, 2);
  for (int s = 0; s < 2; s++) {
    Type share = s == 0 ? female_share : 1 - female_share;
    for (int y = 0; y < log_recruits.size(); y++) recruits(y, s) = share * exp(log_recruits(y));
    adults(0, s) = share * exp(log_first_adults);
    for (int y = 0; y < years; y++) {
      f(y, s) = exp(s == 0 ? log_f_female(y) : log_f_male(y));
      adults(y + 1, s) = adults(y, s) * exp(-m - f(y, s)) + recruits(y, s) * exp(-m - eta * f(y, s));  // A1
    }
  }

  Type misfit = 0;
  for (int y = 0; y + 1 < log_recruits.size(); y++) {  // A2 and A12
    Type females = adults(y, 0) * exp(-kappa * (m + f(y, 0)));
    Type males = adults(y, 1) * exp(-kappa * (m + f(y, 1)));
    Type log_median = log_alpha + log(females) - crowding / typical_catch * (females + males);
    misfit += normal_misfit(log_recruits(y + 1) - log_median, exp(log_recruitment_sd));
  }
  for (int y = 0; y < years; y++) {  // A13
    if (penalised(y)) misfit += normal_misfit(f(y, 1) / f(y, 0) - ratio_mean, ratio_sd);
  }

  for (int i = 0; i < observed.cols(); i++) {
    vector<Type> seen(years);
    seen.setZero();
    Type log_ratios = 0, count = 0, tau = timing(i);
    for (int y = 0; y < years; y++) {
      if (observed(y, i) == 0) continue;
      for (int s = 0; s < 2; s++) {  // A3, and A5 to A7
        if (sex(i) != 2 && sex(i) != s) continue;
        if (kind(i) == 0) seen(y) += caught(f(y, s), m) * adults(y, s) + caught(eta * f(y, s), m) * recruits(y, s);
        else if (kind(i) == 1) seen(y) += recruits(tau > 0 ? y + 1 : y, s);
        else if (tau == 0) seen(y) += adults(y, s);
        else seen(y) += adults(y, s) * exp(-tau * (m + f(y, s))) + recruits(y, s) * exp(-tau * (m + eta * f(y, s)));
      }
      log_ratios += log(observed(y, i) / seen(y));
      count += 1;
    }
    Type q = catchability(i) > 0 ? catchability(i) : exp(log_ratios / count);  // A8 and A9
    for (int y = 0; y < years; y++) {
      if (observed(y, i) == 0) continue;
      Type expected = q * seen(y);
      if (lognormal(i)) misfit += normal_misfit(log(observed(y, i) / expected), sd(i));  // A10
      else misfit += normal_misfit(observed(y, i) - expected, sd(i) * expected);         // A11
    }
  }
  return misfit;
}
